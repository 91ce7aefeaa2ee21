// Abadi, Cardelli and Viswanathan: the hidden type is the object's own, and is known to be below the
// public one. Methods take the object itself, which the field `self` gives.

Point = Rec O. {Some S<:O, {self:Unit -> S, getX:S -> Int, move:S -> Int -> S}};  // [needs] Rec and bounded Some
ColorPoint = Rec O. {Some S<:O, {self:Unit -> S, getX:S -> Int, move:S -> Int -> S, color:S -> String}};

// The two bounds differ, and the Kernel rule wants them equal. bounded_existentials_top.tl gets past this.
assert not ColorPoint <: Point;  // [subtyping] not under Kernel

// By its bound, a result of type S is an object already.
move = lambda p:ColorPoint. lambda dx:Int. let {S, o} = p in
  (o.move (o.self unit) dx) as ColorPoint;  // [Self results] yes, with no repacking
getX = lambda p:ColorPoint. let {S, o} = p in o.getX (o.self unit);

// The bound goes one way only: another object is not known to be an S.
S <: ColorPoint;
assert not ColorPoint <: S;  // [binary methods] cannot be called

colorPoint = fix (lambda make:Int -> String -> ColorPoint. lambda x. lambda c.
  {*ColorPoint,
   {self = lambda _. make x c,
    getX = lambda _. x,  // [shared tables] no: fields are methods, held in the object
    move = lambda _. lambda dx. make (x + dx) c,
    color = lambda _. c}} as ColorPoint);

getX (move (colorPoint 1 "red") 2);
