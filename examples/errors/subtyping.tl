// Each of these is rejected, with the path to the clash.

type Node = {key:Nat, next:Node, eq:Node -> Bool};
type Loose = {key:Nat, next:{next:Loose, eq:{key:Int} -> Bool}};
lambda n:Node. n as Loose;

// Storing a string through the wider view would break the narrower one.
lambda c:Ref Nat. c as Ref Top;

// A new variable each time round is not the same variable each time round.
assert (Rec R. All X. X -> R) <: (All U. U -> Rec S. All V. U -> S);
