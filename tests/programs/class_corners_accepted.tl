// The corners of classes.

// Self in a result is packed again under functions, records, variants, quantifiers and recursion.
type List T = <nil:Unit, cons:{T, List T}>;
class Node {
  field n: Nat;
  method pair: {me:Self, #n:Nat} = {me=self, #n=self.n};
  method maybe (b: Bool): <some:Self, none:Unit> = if b then <some=self> else <none=unit>;
  method lend (k: Self -> Nat): Nat = k self;
  method tagged [T] (t: T): {T, Self} = {t, self};
  method twice: List Self = <cons={self, <cons={self <- n = 9, <nil=unit>}>}>;
}
node = new Node {n=4};
node#pair.me.n; // => 4
case node#maybe true of <some=o> ==> o.n | <none=_> ==> 0; // => 4
node#lend (lambda o:Node. o.n + 1); // => 5
(node#tagged [Bool] true).2.n; // => 4
case node#twice of <nil=_> ==> 0 | <cons=p> ==> case p.2 of <nil=_> ==> 0 | <cons=q> ==> q.1.n; // => 9
node; // => object {n=4}

// The receiver is evaluated once, and before the argument.
log = ref "";
note = lambda T. lambda s:String. lambda t:T. (log := !log ++ s; t);
let _ = (note [Node] "r" node)#lend (note [Node -> Nat] "a" (lambda o. 0)) in !log; // => "ra"

// The translation captures no names.
o = 1; f = 2; a = 3; nodeClass = 4; nodeTable = 5; super = 6;
NodeShape = Nat; X = Bool;
class Child extends Node {
  method lend (k: Self -> Nat): Nat = (lambda self:X. super#lend k) true + o + f + a + nodeClass + nodeTable + super;
}
(new Child {n=100})#lend (lambda c. c.n as NodeShape); // => 121

// A later class hides an earlier one, whose objects live on.
class Node { method n: String = "new"; }
{node.n, (new Node {})#n}; // => {4, "new"}

// Generic, bounded, and inheriting at an instance.
class Pair [A] [B <: Int] {
  field first: A;
  field second: B;
  method sum (measure: A -> Int): Int = measure self.first + self.second;
}
class Scored [B <: Nat] extends Pair [String] [B] { method double: Nat = 2 * self.second; }
Score = Scored Nat;
(new Score {second=3, first="x"})#sum (lambda s. 10); // => 13
assert Scored Nat <: Pair String Nat;
assert not Pair String Nat <: Pair String Int;

// Classes that make each other, and a parent that comes later.
class Even extends Number { method next: Odd = new Odd {n = self.n + 1}; }
and Odd extends Number { method next: Even = new Even {n = self.n + 1}; }
and Number { field n: Nat; method show: String = intToString self.n; };
(new Even {n=0})#next#next#next#show; // => "3"

// Overrides may narrow, and interfaces extend and can be extended.
interface Named { method name: Top; }
interface Titled extends Named { method title: String; }
class Book extends Titled { method name: String = "b"; method title: String = self#name ++ "!"; }
((new Book {}) as Titled)#title; // => "b!"

// Branches of different classes join to what they share.
class Cat { method sound: String = "miaow"; method lives: Nat = 9; method me: Cat = self; }
class Dog { method sound: String = "woof"; method me: Dog = if true then self else new Dog {}; }
(if false then new Cat {} else new Dog {})#me#me#sound; // => "woof"
(let pet = if true then new exact Cat {} else new Cat {} in pet)#lives; // => 9

// A bound that is an object type, a field of type Self, and exact types inside their own class.
(lambda P<:Cat. lambda p:P. p#lives) [Cat] (new Cat {}); // => 9
class Link { field next: <end:Unit, more:Self>; method copy: Exact Link = new exact Link {next = <end=unit>}; }
case (new Link {next = <more=(new Link {next = <end=unit>})#copy>}).next of <end=_> ==> 0 | <more=l> ==> 1; // => 1
assert Exact (Self X. {a:X}) == Rec X. {a:X};

// Classes that use each other at growing arguments.
class Grow [A] { method m: Other {A}; } and Other [A] { method m: Grow A; }
lambda g:Grow Nat. g#m;
