// `fix` of a function that is no `lambda`, and that ignores a variable from outside.
let make (u: Unit) = (print "made"; lambda f:Nat -> Nat. lambda n:Nat. (u; n));
fix (make unit) 3; // => 3

// Each use of the parameter repeats the effects, wherever in the function it is.
count = ref 0;
let tick (u: Unit) = (count := succ (!count); !count);
let twice (k: Nat) (n: Nat) = if tick unit > 2 then k else n + n;
{fix (twice 5), !count}; // => {15, 5}
let later (r: {get: Unit -> Nat, own: Nat}) = {get=lambda u:Unit. r.own, own=tick unit};
let r = fix later in {r.own, r.get unit, r.get unit}; // => {6, 7, 8}

// A function need not use its parameter, or not on the path that it takes.
let constant (n: Nat) = 4;
fix constant; // => 4
let choose (first: Bool) (n: Nat) = if first then 1 else n;
{fix (choose true), choose false 2}; // => {1, 2}
let either (a: Bool) (b: Bool) = a || b;
fix (either true); // => true
let fails (n: Nat) = 1 / 0 + n;
try fix fails with 9; // => 9

// A parameter that is not the last stands for the function of the others.
let power (self: Nat -> Nat -> Nat) (b: Nat) (n: Nat) = if iszero n then 1 else b * self b (pred n);
fix power 2 10; // => 1024
length = lambda self:All X. X -> Nat -> Nat. lambda X. lambda x:X. lambda n:Nat.
  if iszero n then 0 else succ (self [{X}] {x} (pred n));
fix length [Unit] unit 3; // => 3
