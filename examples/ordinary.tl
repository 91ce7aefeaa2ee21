// An everyday program: a balanced map, and an interpreter that uses it. Its type arguments are inferred.

import "lists.tl";

Option A = <none, some:A>;

// An AVL map.

interface Comparator [K] { method compare (a: K) (b: K): Int; }
class NatCmp { method compare (a: Nat) (b: Nat): Int = a - b; }
class StrCmp { method compare (a: String) (b: String): Int = if a < b then -1 else if a == b then 0 else 1; }

type Tree K V = <leaf, node:{l:Tree K V, k:K, v:V, r:Tree K V, h:Nat}>;

let max (a: Nat) (b: Nat) = if a < b then b else a;
let height [K, V] (t: Tree K V) = case t of <leaf> ==> 0 | <node=n> ==> n.h;
let skew [K, V] (t: Tree K V) = case t of <leaf> ==> 0 | <node=n> ==> height n.l - height n.r;

let mk [K, V] (l: Tree K V) (k: K) (v: V) (r: Tree K V): Tree K V =
  <node={l=l, k=k, v=v, r=r, h=1 + max (height l) (height r)}>;

let rotR [K, V] (t: Tree K V): Tree K V =
  case t of
    <leaf> ==> t
  | <node=n> ==> case n.l of <leaf> ==> t | <node=m> ==> mk m.l m.k m.v (mk m.r n.k n.v n.r);

let rotL [K, V] (t: Tree K V): Tree K V =
  case t of
    <leaf> ==> t
  | <node=n> ==> case n.r of <leaf> ==> t | <node=m> ==> mk (mk n.l n.k n.v m.l) m.k m.v m.r;

let balance [K, V] (l: Tree K V) (k: K) (v: V) (r: Tree K V): Tree K V =
  let d = height l - height r in
  if d > 1 then rotR (mk (if skew l < 0 then rotL l else l) k v r)
  else if d < -1 then rotL (mk l k v (if skew r > 0 then rotR r else r))
  else mk l k v r;

class Map [K, V] {
  readonly field cmp: Comparator K;
  field root: Tree K V;
  method put (k: K) (v: V): Self =
    letrec go (t: Tree K V): Tree K V =
      case t of
        <leaf> ==> mk t k v t
      | <node=n> ==>
          let c = self.cmp#compare k n.k in
          if c < 0 then balance (go n.l) n.k n.v n.r
          else if c > 0 then balance n.l n.k n.v (go n.r)
          else mk n.l k v n.r
    in self <- root = go self.root;
  method get (k: K): Option V =
    letrec go (t: Tree K V): Option V =
      case t of
        <leaf> ==> <none>
      | <node=n> ==>
          let c = self.cmp#compare k n.k in
          if c < 0 then go n.l else if c > 0 then go n.r else <some=n.v>
    in go self.root;
  method fold [R] (f: K -> V -> R -> R) (z: R): R =
    letrec go (t: Tree K V) (acc: R): R =
      case t of <leaf> ==> acc | <node=n> ==> go n.l (f n.k n.v (go n.r acc))
    in go self.root z;
  method keys: List K = self#fold (lambda k. lambda _. cons k) nil;
  method depth: Nat = height self.root;
}

let emptyMap [K, V] (cmp: Comparator K): Map K V = new Map {cmp=cmp, root=<leaf>};

// An interpreter with a visitor.

interface Expr { method accept [R] (v: Visitor R): R; }
and interface Visitor [R] {
  method num (n: Int): R;
  method var (x: String): R;
  method add (a: Expr) (b: Expr): R;
  method mul (a: Expr) (b: Expr): R;
  method bind (x: String) (e: Expr) (body: Expr): R;
}
class Num { field n: Int; method accept [R] (v: Visitor R): R = v#num self.n; }
class Var { field x: String; method accept [R] (v: Visitor R): R = v#var self.x; }
class Add { field a: Expr; field b: Expr; method accept [R] (v: Visitor R): R = v#add self.a self.b; }
class Mul { field a: Expr; field b: Expr; method accept [R] (v: Visitor R): R = v#mul self.a self.b; }
class Let { field x: String; field e: Expr; field body: Expr;
  method accept [R] (v: Visitor R): R = v#bind self.x self.e self.body; }

class Eval {
  field env: Map String Int;
  method num (n: Int): Int = n;
  method var (x: String): Int = case self.env#get x of <none> ==> error | <some=v> ==> v;
  method add (a: Expr) (b: Expr): Int = a#accept self + b#accept self;
  method mul (a: Expr) (b: Expr): Int = a#accept self * b#accept self;
  method bind (x: String) (e: Expr) (body: Expr): Int =
    body#accept (self <- env = self.env#put x (e#accept self));
}
class Show {
  method num (n: Int): String = intToString n;
  method var (x: String): String = x;
  method add (a: Expr) (b: Expr): String = "(" ++ a#accept self ++ " + " ++ b#accept self ++ ")";
  method mul (a: Expr) (b: Expr): String = a#accept self ++ " * " ++ b#accept self;
  method bind (x: String) (e: Expr) (body: Expr): String =
    "let " ++ x ++ " = " ++ e#accept self ++ " in " ++ body#accept self;
}
class FreeVars {
  method num (n: Int): List String = nil;
  method var (x: String): List String = cons x nil;
  method add (a: Expr) (b: Expr): List String = append (a#accept self) (b#accept self);
  method mul (a: Expr) (b: Expr): List String = self#add a b;
  method bind (x: String) (e: Expr) (body: Expr): List String =
    append (e#accept self) (filter (lambda y. y != x) (body#accept self));
}

e = new Let {x="a", e=new Num {n=6},
  body=new Mul {a=new Var {x="a"}, b=new Add {a=new Var {x="a"}, b=new Var {x="b"}}}};
env = emptyMap [String, Int] (new StrCmp {}) |> #put "b" 1;
e#accept (new Show {}); // => "let a = 6 in a * (a + b)"
e#accept (new Eval {env=env}); // => 42
join ", " (e#accept (new FreeVars {})); // => "b"

squares : Map Nat Nat = foldr (lambda n. lambda m. m#put n (n * n)) (emptyMap (new NatCmp {})) (range 0 1000);
squares#depth; // => 10
squares#get 12; // => <some=144>
length squares#keys; // => 1000
squares#keys |> filter (lambda n. n % 100 == 0) |> map intToString |> join " "; // => "0 100 200 300 400 500 600 700 800 900"
range 0 5;
env;
