// Bruce: the state is hidden, and the methods speak of whole objects, through recursion.

Object M::*=>* = Rec O. {Some S, {state:S, methods:S -> M O}};  // [needs] Rec and Some
PointM O = {getX:Int, move:Int -> O};
ColorPointM O = {getX:Int, move:Int -> O, color:String};
ColorPoint = Object ColorPointM;

assert ColorPoint <: Object PointM;  // [subtyping] yes

// The method packs its own result, and the caller has nothing more to do.
open = lambda p:ColorPoint. let {S, o} = p in o.methods o.state;
assert ColorPointM ColorPoint <: {move:Int -> ColorPoint};  // [Self results] yes, packed by the method

// A binary method takes a whole object, so it can be called. As with recursive records, subtyping is lost.
EqPointM O = {getX:Int, eq:O -> Bool};
EqColorPointM O = {getX:Int, eq:O -> Bool, color:String};
assert not Object EqColorPointM <: Object EqPointM;  // [binary methods] cost subtyping

State = {#x:Int, c:String};
table = fix (lambda table:State -> ColorPointM ColorPoint. lambda s.
  {getX = s.x,
   move = lambda dx. {*State, {state = s <- x = s.x + dx, methods = table}} as ColorPoint,
   color = s.c});

colorPoint = lambda x:Int. lambda c:String.
  {*State, {state = {#x = x, c = c}, methods = table}} as ColorPoint;  // [shared tables] yes

(open ((open (colorPoint 1 "red")).move 2)).getX;
(open ((open (colorPoint 1 "red")).move 2)).color;
