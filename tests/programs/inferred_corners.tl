// Type arguments in harder places.
type List A = <nil:Unit, cons:{A, List A}>;
nil = lambda A. <nil=unit> as List A;
cons = lambda A. lambda h:A. lambda t:List A. <cons={h, t}> as List A;
foldr = letrec go: All A. All B. (A -> B -> B) -> B -> List A -> B = lambda A. lambda B. lambda f. lambda z. lambda l. case l of <nil=_> ==> z | <cons=c> ==> f c.1 (go f z c.2) in go;
id = lambda A. lambda a:A. a;
compose = lambda A. lambda B. lambda C. lambda g:B -> C. lambda f:A -> B. lambda a:A. g (f a);
choose = lambda A. lambda b:Bool. lambda x:A. lambda y:A. if b then x else y;
cell = lambda A. lambda a:A. ref a;
xs = cons 1 (cons 2 nil);

// A parameter's type grows when the result needs it to.
foldr (lambda x. lambda r. cons (iszero x) r) nil xs; // => <cons={false, <cons={false, <nil=unit>}>}>
foldr (lambda x. lambda sum. sum - x) 0 xs; // => -3
foldr (lambda x. lambda r. if x > 1 then cons x r else r) nil xs; // => <cons={2, <nil=unit>}>
foldr (lambda x. lambda r. let y = x + 1 in case r of <nil=_> ==> cons y nil | <cons=_> ==> nil) nil xs; // => <nil=unit>
foldr (lambda x. lambda r. foldr (lambda y. lambda s. cons (x * y) s) r xs) nil (cons 3 nil); // => <cons={3, <cons={6, <nil=unit>}>}>
foldr (lambda x. lambda acc. {sum=acc.sum + x, all=cons x acc.all}) {sum=0, all=nil [Nat]} xs; // => {sum=3, all=<cons={1, <cons={2, <nil=unit>}>}>}
foldr (lambda x. lambda r. {cons x r.1, r.2 + 1}) {nil, 0} (cons 7 nil); // => {<cons={7, <nil=unit>}>, 1}
(foldr (lambda x. lambda r. {split={r.split.2, cons x r.split.1}}) {split={nil, nil}} xs).split.1; // => <cons={2, <nil=unit>}>
foldr (lambda x:Nat. lambda sum. sum + x) 0 xs; // => 3
foldr cons nil xs; // => <cons={1, <cons={2, <nil=unit>}>}>
foldr compose id (cons succ (cons succ nil)) 1; // => 3

// A lambda waits for what comes after it, wherever it stands.
compose (lambda b. not b) (lambda n. iszero n) 1; // => true
compose (lambda n. n + 1) (compose (lambda n. n * 2) succ) 1; // => 5
compose (lambda p. p.1 + 1) (compose (lambda n. {n}) succ) 1; // => 3
run = lambda A. lambda job:{step:A -> A, start:A}. job.step job.start;
run {step=lambda n. n + 1, start=1}; // => 2
run (let k = 5 in if true then {step=lambda n. n + k, start=1} else {step=id, start=0}); // => 6
((id (lambda n. n + 1)) as Nat -> Nat) 1; // => 2
choose true (lambda n. n + 1) pred 1; // => 2
(choose true {f=lambda n. n + 1} {f=pred}).f 1; // => 2
twice = lambda A. lambda f:A -> A. lambda a:A. f (f a);
twice (fix (lambda f. lambda n. if iszero n then 0 else f (pred n))) 3; // => 0

// An inner call with no best type leaves the choice to the outer one.
copy = lambda A. lambda from:Ref A. lambda to:Ref A. to := !from;
copy (cell 1) (ref (0 - 1)); // => unit
whole = ref (0 - 1);
copy (cell 1) whole; // => unit
twice (twice succ) 0; // => 4

// Nor has a record with an updatable field.
reset = lambda R <: {#at:Int}. lambda r:R. r <- at = 0 - 1;
(reset {#at=1, name="r"}).name; // => "r"
reset {#at=true}; // error

// Quantifiers in the middle, and results that stay polymorphic.
late = lambda n:Nat. lambda A. lambda a:A. lambda B. lambda b:B. {n, a, b};
late 1 true "b"; // => {1, true, "b"}
(late 1 true) [Nat] 2; // => {1, true, 2}
let f = id id in {f 1, f true}; // => {1, true}
(lambda f:(All B. B -> Nat -> B). f true 1) (lambda A. lambda B. lambda b:B. lambda a:A. b); // => true
first = lambda A. lambda p:{A}. p.1;
((first {id}) as Nat -> Nat) 1; // => 1
lambda F <: (All A. A -> A). lambda f:F. succ (f 1);
lambda f:(All P. (All Z. P) -> P). lambda a:(All Z. All Y<:Nat. Y). f a;
lambda f:(Rec R. All A. R). f 1; // error

// Objects are packed where that is needed.
class Point { field x: Nat; method all (l: List Point): List Point = cons self l; }
class Named extends Point { field name: String; }
class Box [A] { field item: A; field on: A -> Nat; method get: Nat = self.on self.item; }
class Sorted [A <: {key:Nat}] { field item: A; }
points = cons (new exact Point {x=1}) (cons (new Named {x=2, name=""}) nil);
foldr (lambda p. lambda n. p.x + n) 0 points; // => 3
((choose true (new exact Point {x=1}) (new exact Named {x=2, name=""})) as Point).x; // => 1
interface Ord { method leq (other: Self): Bool; }
class Version { field n: Nat; method leq (other: Self): Bool = self.n <= other.n; }
max = lambda X <# Ord. lambda a:X. lambda b:X. if a#leq b then b else a;
((max (new exact Version {n=1}) (new exact Version {n=2})) as Version).n; // => 2
(new Box {on=lambda s. s.1, item={7}})#get; // => 7
(new Box {item=1, on=abs}) as Box Int;
(new exact Box {item=1, on=abs}) as Box Int;
(new Sorted {item={key=1, more=2}}).item.more; // => 2
new Sorted {item=1}; // error
new Box {item=1}; // error

// What cannot be told is refused once.
compose (lambda x. x) (lambda y. y); // error
foldr (lambda x. lambda r. {r}) 0 5; // error
foldr (lambda x. lambda r. oops) 0 xs; // error
id as Nat; // error
cons 1 2; // error
bad = lambda A<:Missing. lambda a:A. a; bad 1; // error

// Promotion can relate what an operator variable is applied to, so an abbreviation around it is not invariant.
Same <: lambda X. X;
Wrapped A = {Same A};
let unwrap [A] (w: Wrapped A) (a: Ref A) = 0;
lambda w:Wrapped (Same Nat). lambda r:Ref Nat. unwrap w r;
