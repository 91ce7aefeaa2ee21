// Each marked line has one error, and nothing that merely follows from it is reported.

broken = missing + 1; // error
broken.a (broken 1) [Nat] := !broken;
if true then broken else 1;
Broken = {a:Missing}; // error
lambda b:Broken Nat. b.a;
assert not Broken <: Top;
X <: Missing; // error
lambda x:X. x as Nat;
unread = (1 + ; // error
unread 1 2;
type Unread A = {a:; // error
lambda u:Unread Nat. u;

type Id A = A and Loop = Rec X. Id X; // error
Same A = A;
Circle = Rec X. Same X; // error
Fix F::*=>* = Rec X. F X;
lambda x:Fix Same. x; // error
lambda x:Fix Nat. x; // error
lambda x:Nat Nat. x; // error
Dup A A = A; // error

lambda x. x; // error
(1; 2); // error
1 + 1.0; // error
1.0 % 2.0; // error
{} == {}; // error
{a=1, a=2}; // error
{a=1} as {#a:Nat}; // error
case <a=1> of <a=x> ==> x | <a=y> ==> y; // error
lambda c:Source Nat. c := 1; // error
lambda c:Sink Nat. !c; // error
fix (lambda n:Nat. 0 - n); // error
{*Nat, 1} as Nat; // error
{n=1} as Self X. {n:Nat}; // error
lambda X<:{#a:Nat}. lambda x:X. {#a=1} as X; // error
(lambda A. lambda B. lambda a:A. a) as All A. All B. A -> B; // error

// A message can name a type that is still being defined.
type Over A = {Over A A}; // error
class Box [A] { field all: (All X <# Other. Box A) Nat; } and Other { } // error
