// Points and colour points with a binary method: inheritance is not subtyping.

class Point {
  field x: Int;
  field y: Int;
  method shift (dx: Int) (dy: Int): Self = self <- x = self.x + dx <- y = self.y + dy;
  method same (other: Self): Bool = self.x == other.x && self.y == other.y;
}

class ColorPoint extends Point {
  field color: String;
  method same (other: Self): Bool = super#same other && self.color == other.color;
}

// A colour point's `same` reads the other's colour, so it must never be handed a plain point.
// Exact types allow `same`, and therefore are not subtypes.
assert not Exact ColorPoint <: Exact Point;

// Packed objects are subtypes, and therefore do not allow `same`.
assert ColorPoint <: Point;

// What the two classes do share is that each *matches* Point. That is enough to write this once.
let isOneStepFrom [P <# Point] (a: P) (b: P) = (a#shift 1 0)#same b || (a#shift 0 1)#same b;

isOneStepFrom (new exact Point {x=0, y=0}) (new exact Point {x=1, y=0});

red = new exact ColorPoint {x=0, y=0, color="red"};
isOneStepFrom red (red#shift 0 1);
isOneStepFrom red (red#shift 0 1 <- color = "blue");

// An exact object is packed where an object type is expected, and stays a colour point inside.
(red as Point)#shift 3 4;
