// Glew's encoding, written with classes. `toylang encode` turns this into much what glew_by_hand.tl has.

class Point {  // [needs] Self, Rec and F-bounds, all supplied by the translation
  field x: Int;
  method getX: Int = self.x;
  method move (dx: Int): Self = self <- x = self.x + dx;
  method eq (other: Self): Bool = self.x == other.x;
}

class ColorPoint extends Point {
  field c: String;
  method eq (other: Self): Bool = super#eq other && self.c == other.c;
  method color: String = self.c;
}

assert ColorPoint <: Point;  // [subtyping] yes, even with a binary method
assert not Exact ColorPoint <: Exact Point;

red = new ColorPoint {x=1, c="red"};  // [shared tables] yes: it holds two fields and the class's table
red#move 2 |> #color;  // [Self results] yes
red as Point |> #move 2 |> #getX;

(new exact ColorPoint {x=3, c="red"})#eq (new exact ColorPoint {x=3, c="blue"});  // [binary methods] on exact types
