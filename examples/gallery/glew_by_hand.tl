// Glew: an object is its fields and its class's table, and is passed to its own methods.
// ../encoding_by_hand.tl explains the steps.

PointShape X = {mt:{getX:X -> Int, move:X -> Int -> X, eq:X -> X -> Bool}, #x:Int};
ColorShape X = {mt:{getX:X -> Int, move:X -> Int -> X, eq:X -> X -> Bool, color:X -> String}, #x:Int, #c:String};
Point = Self X. PointShape X;  // [needs] Self, Rec and F-bounds
ColorPoint = Self X. ColorShape X;
ExactColor = Rec X. ColorShape X;

assert ColorPoint <: Point;  // [subtyping] yes, even with a binary method

// Exact types are the other way about: `eq` can be called on them, and they have no useful supertypes.
assert ExactColor <: {mt:{eq:ExactColor -> ExactColor -> Bool}};  // [binary methods] on exact types
assert not ExactColor <: Rec X. PointShape X;

pointClass = lambda X<:PointShape X.
  {getX = lambda self:X. self.x,
   move = lambda self:X. lambda dx:Int. self <- x = self.x + dx,
   eq = lambda self:X. lambda other:X. self.x == other.x};

colorClass = lambda X<:ColorShape X. let super = pointClass [X] in
  {getX = super.getX,
   move = super.move,
   eq = lambda self:X. lambda other:X. super.eq self other && self.c == other.c,
   color = lambda self:X. self.c};

table = colorClass [ExactColor];
colorPoint = lambda x:Int. lambda c:String. {mt = table, #x = x, #c = c} as ExactColor;  // [shared tables] yes

move = lambda p:Point. lambda dx:Int. let {X, o} = p in {*X, o.mt.move o dx} as Point;  // [Self results] repacked
getX = lambda p:Point. let {X, o} = p in o.mt.getX o;

getX (move ({*ExactColor, colorPoint 1 "red"} as ColorPoint) 2);
let p = colorPoint 3 "red" in p.mt.eq p (colorPoint 3 "blue");
