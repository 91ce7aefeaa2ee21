// Classes, and what each feature must do.

class Point {
  field x: Int;
  method getX: Int = self.x;
  method move (dx: Int): Self = self <- x = self.x + dx;
  method moveTwice (dx: Int): Self = (self#move dx)#move dx;
}
class LoggedPoint extends Point {
  field moves: Nat;
  method move (dx: Int): Self = super#move dx <- moves = self.moves + 1;
}
assert LoggedPoint <: Point;
assert not Point <: LoggedPoint;

// Late binding, and Self follows the receiver.
p = new LoggedPoint {x=1, moves=0};
(p#moveTwice 10).moves; // => 2
((lambda q:Point. q#move 5) p)#getX; // => 6
(p <- x = 40)#getX; // => 40
p#getX; // => 1

// Object types are structural; a method without a body is abstract.
interface HasArea { method area: Nat; }
class Shape {
  method area: Nat;
  method double: Nat = 2 * self#area;
}
class Square extends Shape {
  field side: Nat;
  method area: Nat = self.side * self.side;
}
(new Square {side=3})#double; // => 18
(lambda s:HasArea. s#area) (new Square {side=4}); // => 16

// Binary methods need exact types, and matching lets one function serve them all.
interface Ord { method leq (other: Self): Bool; }
class Version {
  field n: Nat;
  method leq (other: Self): Bool = self.n <= other.n;
}
max = lambda X <# Ord. lambda a:X. lambda b:X. if a#leq b then b else a;
(max [Exact Version] (new exact Version {n=2}) (new exact Version {n=5})).n; // => 5
assert Version <: Ord;

// Type parameters, and a class that names itself.
class Stack [A] {
  field items: <empty:Unit, more:{top:A, rest:Stack A}>;
  method push (a: A): Stack A = new Stack [A] {items = <more={top=a, rest=self}>};
  method fold [B] (f: A -> B -> B) (start: B): B =
    case self.items of <empty=u> ==> start | <more=m> ==> f m.top (m.rest#fold [B] f start);
}
s = ((new Stack [Nat] {items = <empty=unit>})#push 3)#push 4;
s#fold [Nat] (lambda a:Nat. lambda b:Nat. a + b) 0; // => 7

// Mutual recursion, with state in cells.
class Subject {
  field level: Ref Nat;
  method raise (watcher: Observer): Unit = (self.level := !self.level + 1; watcher#notice self);
} and Observer {
  field seen: Ref Nat;
  method notice (subject: Subject): Unit = self.seen := !subject.level;
}
watcher = new Observer {seen = ref 0};
((new Subject {level = ref 41})#raise watcher; !watcher.seen); // => 42
