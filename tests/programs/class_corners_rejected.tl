// Each marked line has one error, and nothing that merely follows from it is reported.

interface Ord { method leq (other: Self): Bool; }
class Num { field n: Nat; method leq (other: Self): Bool = self.n <= other.n; }
class Ring { field next: Ref Self; field peer: <none:Unit, some:Self>; }
class Sorted [A <# Ord] { field least: A; }

new Ord {}; // error
new Sorted [Num] {least = new Num {n=1}}; // error
new Sorted {least = 1}; // error
new Nat {}; // error
new Num {n=1, n=2}; // error
new Num {n1=1}; // error
lambda r:Ring. r.next; // error
lambda r:Ring. r <- peer = <none=unit>; // error
lambda n:Num. n#n; // error
lambda n:Num. n as Exact Num; // error
lambda n:Exact Num. n as Ring; // error
{a=1}#a; // error
super#leq; // error
lambda x:Self. x; // error
lambda X <# Nat. 0; // error
lambda x:Exact Nat. x; // error
class Wide extends Sorted [Nat] { } // error
class Orphan { method m: Nat = super#m; } // error
class Taken { field mt: Nat; } // error
interface Bodied { method m: Nat = 1; } // error
class A extends B { } and B extends A { } // error
class Narrow extends Num { method leq (other: Bot): Bool = true; } // error
class Lost extends Missing { method m: Nat = self.inherited; } // error
(new Lost {inherited=1})#m;
class Typo { field x: Nta; method get: Nat = self.x; } // error
(new Typo {x=1})#get + (new Typo {x=true}).x;
