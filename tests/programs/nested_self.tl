// `Self` inside a nested type, in what a packed object gives.
type Nest T = {here:T, deeper:Unit -> Nest {T, T}};
letrec nest [T] (x:T): Nest T = {here=x, deeper=lambda _. nest {x, x}};
type Box A = {item:A, map:All B. (A -> B) -> Box B, tag:All B. B -> Box {A, B}};
letrec box [A] (a:A): Box A = {item=a, map=lambda B. lambda f. box [B] (f a), tag=lambda B. lambda b. box [{A, B}] {a, b}};
type Feed C A = {cell:Ref C, eat:A -> Nat, more:Unit -> Feed C {A}};
letrec feed [A] (eat:A -> Nat): Feed Nat A = {cell=ref 0, eat=eat, more=lambda _. feed [{A}] (lambda a. eat a.1)};
type Perfect A = <one:A, two:Perfect {A, A}>;
Named A = Perfect A;
class Q { field n: Nat; method nest: Nest Self = nest [Self] self; method box: Box Self = box [Self] self; method tree: Named Self = <two=<one={self, self}>>; method give (f: Feed Nat Self): Nat = (f.more unit).eat {self}; method take: Feed Nat Self = feed [Self] (lambda q. q.n); }
q = new Q {n=7};
(q#nest.deeper unit).here.1.n; // => 7
(q#box.map (lambda it. it.n)).item; // => 7
((q#box.tag 1).tag 2).item.1.1#nest.here.n; // => 7
case q#tree of <one=_> ==> 0 | <two=t> ==> (case t of <one=p> ==> p.2.n | <two=_> ==> 1); // => 7
q#give (feed [Q] (lambda it. it.n + 1)); // => 8
q#take; // error
class U { method m [F::*=>*] (u: All A. A -> F A): F Self = u [Self] self; }
(new U {})#m; // error
((new exact U {})#m [lambda A. {A, Nat}] (lambda A. lambda a. {a, 3})).2; // => 3
