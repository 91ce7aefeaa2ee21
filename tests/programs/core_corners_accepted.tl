// The corners of the core language.

// Every added keyword is still a label and a variable.
Words = {type:Nat, and:Nat, assert:Nat, not:Nat, class:Nat, interface:Nat, extends:Nat, field:Nat, method:Nat, new:Nat, exact:Nat, self:Nat, super:Nat, rec:Nat};
lambda w:<self:Nat, rec:Nat>. case w of <self=rec> ==> rec | <rec=self> ==> self;
type = 1; class = 2; interface = 3; new = 4; exact = 5; method = 6; field = 7; rec = 8; extends = 9;
type + class + interface + new + exact + method + field + rec + extends; // => 45
assert = lambda b:Bool. if b then "fine" else error;
assert (1 == 1); // => "fine"
assert (Nat) <: (Int);
and = lambda a:Nat. a;
(lambda n:Nat. lambda f:Nat -> Nat. f n) 3 as Nat and; // => 3

// Angle brackets are variants or comparisons.
one = 1;
one < 2; // => true
one<2 && 2>one && one<=1 && one>=1 && one != 2; // => true
(lambda v:<a:Bool>. v) <a=(one > 0)>; // => <a=true>
case <f=lambda x:Nat. x> of <f=g>==>g 4; // => 4
lambda never:<>. 0;
(lambda x:Nat.1.5) 0; // => 1.5

// Numbers and strings.
(0 - 7) / 2; // => -4
(0 - 7) % 2; // => 1
7.0 / 2.0; // => 3.5
try 1 / 0 with 9; // => 9
"a\"b\n" ++ intToString (0 - 3) ++ floatToString (intToFloat 2); // => "a\"b\n-32.0"
"a" < "b" && false < true && unit <= unit; // => true
false && error; // => false
(lambda X<:Nat. lambda x:X. succ (x + x)) [Nat] 2; // => 5

// `fix` evaluates its term again at each use of the variable, wherever the function came from.
calls = ref 0;
generator = lambda s:{n:Nat, again:Unit -> Nat}. (calls := succ (!calls); {n = !calls, again = lambda _:Unit. s.n});
made = fix generator;
{made.n, made.again unit, made.again unit}; // => {1, 2, 3}
(fix (lambda s:{a:Nat}. {a=1, b=2})).b; // => 2
fresh = lambda X. ref 0;
(fresh [Nat] := 1; !(fresh [Nat])); // => 0

// Closures made in a loop keep their own variables.
letrec build:Nat -> (Unit -> Nat) -> Nat = lambda n. lambda k. if iszero n then k unit else build (pred n) (lambda _. n + k unit) in build 4 (lambda _. 0); // => 10

// Tail calls take no space, between functions too.
parity = fix (lambda p:{even:Nat -> Bool, odd:Nat -> Bool}. {even = lambda n. iszero n || p.odd (pred n), odd = lambda n. n > 0 && p.even (pred n)});
parity.even 2100000; // => true

// Operators as parameters.
Twice F::*=>* X = F (F X);
Pair A B = {A, B};
assert Twice (Pair Nat) Bool == {Nat, {Nat, Bool}};
assert (All X. Twice (lambda Y. All Z. X -> Y) Nat) == (All A. All B. A -> All C. A -> Nat);
Both = Twice Ref;
assert Both Nat == Ref (Ref Nat);
Higher G::(*=>*)=>*=>* = G Source Nat;
assert Higher Twice == Source (Source Nat);

// A parameter may change on the way round, as long as it does not grow.
type Term = All R. Visitor R -> R and Visitor R = {lit:Nat -> R, add:Term -> Term -> R};
assert Term == Rec T. All R. {lit:Nat -> R, add:T -> T -> R} -> R;

// An abbreviation that ignores its argument lets nothing escape.
Ignore A = Nat;
let {X, x} = {*Bool, true} as {Some X, X} in 3 as Ignore X; // => 3

// Joins.
(if true then {#a=1, b=<x=1>} else {#a=0 - 1, b=<y=2>, c=3}) as {a:Int, b:<x:Nat, y:Nat>};
(if true then lambda r:{a:Nat}. r.a else lambda r:{b:Nat}. 0 - r.b) {a=1, b=2}; // => 1
!(if true then ref 1 else ref (0 - 1)); // => 1
lambda X<:{a:Nat}. lambda Y<:X. lambda Z<:X. lambda y:Y. lambda z:Z. let both = if true then y else z in both as X;
(if true then lambda X. lambda x:X. {a=x, b=1} else lambda Y. lambda y:Y. {a=y}) [Nat] 5; // => {a=5, b=1}

// Other spellings.
assert (∃α ≤ Nat. α) ≤ {Some X<:Nat, Int};
assert (self X. {me:X}) == Self Y. {me:Y};
assert (∀𝛼. ∀τ₁. α → τ1) == (All A. All B. A -> B);
/* comments /* nest */ */ 1; // => 1

// Recursion at other arguments.
type Swap A B = {Swap B A};
type Up A = {Down {A}} and Down A = {Up A};
type Fresh A = {A, All B. Old B} and Old B = {Fresh B};

// Operator variables.
Same A = A;
lambda x:(All F::*=>*. F Nat). x;
lambda F<:Same. lambda x:F Nat. x;
