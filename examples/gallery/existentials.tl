// Pierce and Turner: an object is a hidden state, and functions on that state. There is no recursion.

Object M::*=>* = {Some S, {state:S, methods:M S}};  // [needs] only Some
PointM S = {getX:S -> Int, move:S -> Int -> S};
ColorPointM S = {getX:S -> Int, move:S -> Int -> S, color:S -> String};

assert Object ColorPointM <: Object PointM;  // [subtyping] yes

// `move` gives a bare state, so the caller packs it again, at the type that the caller knows.
move = lambda p:Object PointM. lambda dx:Int. let {S, o} = p in
  {*S, {state = o.methods.move o.state dx, methods = o.methods}} as Object PointM;  // [Self results] repacked
getX = lambda p:Object PointM. let {S, o} = p in o.methods.getX o.state;

// Two objects open at two different state types, so one's `eq` cannot take the other's state.
First and Second;
assert not First -> First -> Bool <: First -> Second -> Bool;  // [binary methods] cannot be called

// A class works for any state that has the fields it needs.
pointClass = lambda S<:{#x:Int}. {getX = lambda s:S. s.x, move = lambda s:S. lambda dx:Int. s <- x = s.x + dx};
State = {#x:Int, c:String};
table = let super = pointClass [State] in {getX = super.getX, move = super.move, color = lambda s:State. s.c};

colorPoint = lambda x:Int. lambda c:String.
  {*State, {state = {#x = x, c = c}, methods = table}} as Object ColorPointM;  // [shared tables] yes

getX (move (colorPoint 1 "red") 2);
