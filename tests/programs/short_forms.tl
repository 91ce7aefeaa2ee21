// The short forms, nested and combined, and the older readings that they must leave alone.
type List A = <nil, cons:{A, List A}>;
assert <a, b:Nat, 3> == <a:Unit, b:Nat, 3:Unit>;
assert {l: List <a, b>} == {l: List <a:Unit, b:Unit>};

// Definitions
let one = 1;
let wide: Int = 1;
let pair [A] [B <: Int] (a: A) (b: B) = {a, b};
pair [Bool, Nat] true 2; // => {true, 2}
let empty [A]: List A = <nil>;
let twice (f: Nat -> Nat): Nat -> Nat = lambda n. f (f n) in twice succ 0; // => 2
letrec best [A <: {beats: A -> Bool}] (a: A) (l: List A): A = case l of <cons={b, r}> ==> best (if b.beats a then b else a) r | _ ==> a;
letrec flip [A, B] (n: Nat) (a: A) (b: B): Top = if n == 0 then a else flip [B, A] (pred n) b a;
flip 3 1 true; // => true
letrec evens [A] (l: List A): List A = case l of <nil> ==> <nil> | <cons={x, r}> ==> <cons={x, odds r}> and odds [B] (l: List B): List B = case l of <cons={_, r}> ==> evens r | _ ==> empty;
odds <cons={1, <cons={2, <nil>}>}>; // => <cons={2, <nil=unit>}>
letrec base: Nat = 2 and more: Nat = plus base and plus: Nat -> Nat = lambda n. n + base;
more; // => 4
letrec f (n: Nat): Nat = letrec g (m: Nat): Nat = h m in g n and h (f: Nat): Nat = f + 1 in f 1; // => 2
let {X, x} = {*Nat, 1} as {Some X, X};
letrec p (n: Nat): Nat = 1 and p (n: Nat): Nat = 2; // error
letrec q [A <: Missing] (a: A): A = q [A] a and r (n: Nat): Nat = q [Nat] n; // error
letrec s (n: Nat) = n; // error

// Patterns
_ = 9;
let {u, {y=v, z={_, w}}, 4=k} = {1, {y=2, z={0, 3}}, 0, 4};
{u, v, w, k, _}; // => {1, 2, 3, 4, 9}
case <a> of <a> ==> _; // => 9
case <a> as <a, b, c> of <b> ==> 0 | _ ==> _; // => 9
runs = ref 0;
let {a, b} = (runs := !runs + 1; {1, 2}) in !runs; // => 1
let {u, v} = {v, u} in {u, v}; // => {2, 1}
let {} = {1} in 2; // => 2
(let {n} = {1} in lambda m. m + n) as Nat -> Nat; // => <fun>
let {a, {a}} = {1, {2}} in a; // error
let {x=a, x=b} = {x=1} in a; // error
let {a, b} = 1 in a + b; // error
let {a, _, _} = {1} in a; // error
let {} = 1 in 2; // error

// The last arm
case <b=1> as <a:Nat, b:Nat, c, d> of <b=n> ==> n | _ ==> 0; // => 1
case <d> as <a:Nat, b:Nat, c, d> of <b=n> ==> n | _ ==> 0; // => 0
case <2> of _ ==> 5; // => 5
case <other1> of <other1> ==> 1 | _ ==> 2; // => 1
case <a> of <a> ==> 1 | _ ==> nothing; // error
case <a> as <a, b, c> of <a> ==> 1 | _ ==> nothing; // error
case <a> of _ ==> 1 | <a> ==> 2; // error
case 1 of _ ==> 1; // error

// Negation
-0.0; // => -0.0
- -0.0; // => 0.0
2 * -3 - -1; // => -5
-succ 1 < -1; // => true
-1 as Nat; // => -1
(-1) as Nat; // error
-true; // error

// `<` and `and`
a = 1; b = 2; and = 3;
let tagged (v: <b>) = 7;
<ok=a <b>; // => <ok=true>
<ok=<ok=a<b>>; // => <ok=<ok=true>>
<ok=tagged <b>>; // => <ok=7>
{a as Nat < b, b > a}; // => {true, true}
{<nil> as List <a, b>, 1}; // => {<nil=unit>, 1}
letrec g: Nat = (lambda m:Nat. lambda n:Nat. lambda A. m) and a [Nat] in g; // => 3

// Read-only fields
class Box [A] { readonly field item: A; field count: Nat; method pick [B, C] (b: B) (c: C): C = c; }
class Crate [A] extends Box [A] { }
assert Crate Nat <: Box Int;
crate = new Crate {item=1, count=0};
let {item=i, count=n} = crate <- count = 5 in i + n; // => 6
crate#pick [Nat, Bool] 1 true; // => true
crate <- item = 2; // error
