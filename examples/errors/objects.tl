// Common slips with classes. All are reported in one run.

class Point {
  field x: Int;
  method getX: Int = self.x;
  method same (other: Self): Bool = self.x == other.x;
}
p = new Point {x=1};

p.getX;
p#same p;
new Point {};
class Label extends Point { method getX: String = "left"; }
