// Glew's object and class encoding, written out by hand.

PointMethods X = {getX:X -> Int, move:X -> Int -> X};
PointShape X = {mt:PointMethods X, #x:Int};
Point = Self X. PointShape X;

ColorMethods X = {getX:X -> Int, move:X -> Int -> X, getColor:X -> String};
ColorShape X = {mt:ColorMethods X, #x:Int, #color:String};
ColorPoint = Self X. ColorShape X;

assert ColorPoint <: Point;
assert not Point <: ColorPoint;
assert not (Rec X. ColorShape X) <: (Rec X. PointShape X);

pointClass = lambda X<:PointShape X.
  {getX = lambda self:X. self.x,
   move = lambda self:X. lambda dx:Int. self <- x = self.x + dx};

colorClass = lambda X<:ColorShape X.
  let super = pointClass [X] in
  {getX = super.getX,
   move = lambda self:X. lambda dx:Int. super.move self dx <- color = "moved",
   getColor = lambda self:X. self.color};

newColorPoint =
  let table = colorClass [Rec X. ColorShape X] in
  lambda x:Int. {*Rec X. ColorShape X, {mt = table, #x = x, #color = "new"}} as ColorPoint;

getX = lambda p:Point. let {X, o} = p in o.mt.getX o;
move = lambda p:Point. lambda dx:Int. let {X, o} = p in {*X, o.mt.move o dx} as Point;

getX (move (newColorPoint 1) 2); // => 3
getX (move (newColorPoint 1) (0 - 5)); // => -4
let {X, o} = newColorPoint 0 in (o.mt.move o 1).color; // => "moved"
