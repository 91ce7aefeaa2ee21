// One fold for every data type: `F` is a variable that stands for an operator.

Functor F::*=>* = All A. All B. (A -> B) -> F A -> F B;
Fix F::*=>* = Rec R. F R;

letrec cata [F::*=>*] [A] (map: Functor F) (step: F A -> A) (data: Fix F): A =
  step (map (cata [F] [A] map step) data);

ListF R = <nil, cons:{Nat, R}>;
let mapList [A] [B] (f: A -> B) (layer: ListF A): ListF B =
  case layer of <nil> ==> <nil> | <cons={n, rest}> ==> <cons={n, f rest}>;

sum = cata [ListF] [Nat] mapList (lambda layer. case layer of <nil> ==> 0 | <cons={n, rest}> ==> n + rest);
sum <cons={1, <cons={2, <cons={3, <nil>}>}>}>;

TermF R = <number:Int, times:{R, R}>;
let mapTerm [A] [B] (f: A -> B) (layer: TermF A): TermF B =
  case layer of <number=n> ==> <number=n> | <times={a, b}> ==> <times={f a, f b}>;

evaluate = cata [TermF] [Int] mapTerm (lambda layer. case layer of <number=n> ==> n | <times={a, b}> ==> a * b);
evaluate <times={<number=6>, <number=7>}>;
