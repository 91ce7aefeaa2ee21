// Objects as recursive records. Each method is a closure over the object's state.

Point = Rec P. {getX:Int, move:Int -> P};  // [needs] only Rec
ColorPoint = Rec P. {getX:Int, move:Int -> P, color:String};

assert ColorPoint <: Point;  // [subtyping] yes
assert ColorPoint <: {move:Int -> ColorPoint};  // [Self results] yes, by direct call

// A binary method can be called, but puts the recursion in an argument, and subtyping is lost.
EqPoint = Rec P. {getX:Int, eq:P -> Bool};
EqColorPoint = Rec P. {getX:Int, eq:P -> Bool, color:String};
assert not EqColorPoint <: EqPoint;  // [binary methods] cost subtyping

point = fix (lambda point:Int -> Point. lambda x.
  {getX = x, move = lambda dx. point (x + dx)});  // [shared tables] no: closures for each object

// Nothing can be inherited: the parent's `move` would make a point with no colour.
assert not Point <: {move:Int -> ColorPoint};
colorPoint = fix (lambda colorPoint:Int -> String -> ColorPoint. lambda x. lambda c.
  {getX = x, move = lambda dx. colorPoint (x + dx) c, color = c});

((lambda p:Point. p.move 2) (colorPoint 1 "red")).getX;
((colorPoint 1 "red").move 2).color;
