// rule: top
// The line above chooses the rule. The full rule accepts this file too; the Kernel rule rejects it.
//
// The encoding of Abadi, Cardelli and Viswanathan needs `Some` to be covariant in its bound.

Point = Rec O. {Some S<:O, {self:Unit -> S, getX:S -> Int, move:S -> Int -> S}};
ColorPoint = Rec O. {Some S<:O, {self:Unit -> S, getX:S -> Int, move:S -> Int -> S, color:S -> String}};

assert ColorPoint <: Point;
assert not Point <: ColorPoint;

colorPoint = fix (lambda make:Int -> String -> ColorPoint. lambda x. lambda c.
  {*ColorPoint,
   {self = lambda _. make x c,
    getX = lambda _. x,
    move = lambda _. lambda dx. make (x + dx) c,
    color = lambda _. c}} as ColorPoint);

move = lambda p:Point. lambda dx:Int. let {S, o} = p in (o.move (o.self unit) dx) as Point;
getX = lambda p:Point. let {S, o} = p in o.getX (o.self unit);

getX (move (colorPoint 1 "red") 2);
