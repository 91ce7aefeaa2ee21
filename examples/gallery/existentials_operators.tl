// Pierce and Turner, with a variable for the interface: a message is written once, for every interface that has it.

Object M::*=>* = {Some S, {state:S, methods:M S}};
PointM S = {getX:S -> Int, bump:S -> S};
ColorPointM S = {getX:S -> Int, bump:S -> S, color:S -> String};

assert Object ColorPointM <: Object PointM;  // [subtyping] yes

let bump [M <: PointM] (p: Object M): Object M =  // [needs] Some and bounded operator variables
  let {S, o} = p in {*S, {state = o.methods.bump o.state, methods = o.methods}} as Object M;
let getX [M <: PointM] (p: Object M): Int = let {S, o} = p in o.methods.getX o.state;
let color [M <: ColorPointM] (p: Object M): String = let {S, o} = p in o.methods.color o.state;

// Two objects open at two different state types, so one's `eq` cannot take the other's state.
EqM S = {eq:S -> S -> Bool};
M <: EqM and First and Second;
assert not M First <: {eq:First -> Second -> Bool};  // [binary methods] cannot be called

State = {#x:Int, c:String};
table = {getX = lambda s:State. s.x, bump = lambda s:State. s <- x = s.x + 1, color = lambda s:State. s.c};
red = {*State, {state = {#x = 1, c = "red"}, methods = table}} as Object ColorPointM;  // [shared tables] yes

bumped = bump [ColorPointM] red;  // [Self results] repacked once, for every interface
{getX [ColorPointM] bumped, color [ColorPointM] bumped};
