// Cook, Hill and Canning: objects are recursive records, and a class is a generator that has not yet been
// told what `self` is. `fix` tells it. Their point: inheritance is not subtyping.

PointF S = {getX:Int, move:Int -> S, eq:S -> Bool};
ColorPointF S = {getX:Int, move:Int -> S, eq:S -> Bool, color:String};
Point = Rec S. PointF S;
ColorPoint = Rec S. ColorPointF S;

assert not ColorPoint <: Point;  // [subtyping] not with a binary method
assert ColorPoint <: PointF ColorPoint;  // [binary methods] yes, and inherited through the F-bound

// `make` builds an object of the final class, whichever that turns out to be.
pointClass = lambda S<:PointF S. lambda make:Int -> S. lambda x:Int.  // [needs] Rec, F-bounds and fix
  {getX = x,
   move = lambda dx:Int. make (x + dx),  // [Self results] yes, and inherited
   eq = lambda other:S. x == other.getX};

colorClass = lambda S<:ColorPointF S. lambda c:String. lambda make:Int -> S. lambda x:Int.
  let super = pointClass [S] make x in  // [shared tables] no: the classes run for each object
  {getX = super.getX,
   move = super.move,
   eq = lambda other:S. super.eq other && c == other.color,
   color = c};

colorPoint = lambda x:Int. lambda c:String. fix (colorClass [ColorPoint] c) x;

((colorPoint 1 "red").move 2).color;
((colorPoint 1 "red").move 2).eq (colorPoint 3 "red");
(colorPoint 3 "red").eq (colorPoint 3 "blue");
