// `|>` evaluates its left side first, and is looser than every other operator.
log = ref "";
let note [A] (text: String) (a: A) = (log := !log ++ text; a);
let add (a: Nat) (b: Nat) = a + b;
note "t" 1 |> note "f" add (note "a" 2); // => 3
!log; // => "tfa"
false || true |> not; // => false
{#n=1} <- n = 2 |> .n; // => 2
log := "set" |> lambda _. !log; // => "set"
2 |> lambda n. n * n |> succ; // => 5
<a=1 |> succ>; // => <a=2>
{a={b=add}} |> .a.b 1 2; // => 3
case <a=1> as <a:Nat, b> of <a=n> ==> n |> succ | <b> ==> 0; // => 2
// Its left side is checked as an argument is.
{#n=1} |> (lambda r:{#n:Int}. (r <- n = -1).n); // => -1
(lambda n. n + 1) |> (lambda f:Nat -> Nat. f 1); // => 2

type List A = <nil, cons:{A, List A}>;
class Stack [A] {
  field items: List A;
  method push (a: A): Self = self <- items = <cons={a, self.items}>;
  method top (otherwise: A): A = case self.items of <cons={a, _}> ==> a | _ ==> otherwise;
  method map [B] (f: A -> B): Stack B = new Stack {items = case self.items of <cons={a, _}> ==> <cons={f a, <nil>}> | _ ==> <nil>};
  method each (f: A -> Unit): Self = self;
  method same (other: Self): Bool = true;
}
let empty [A]: Stack A = new Stack {items=<nil>};
let single [A] (a: A) = empty#push a;

// A `Top` that was only a guess gives way to the messages.
new Stack {items=<nil>} |> #push 1 |> #top 0 |> succ; // => 2
new exact Stack {items=<nil>} |> #push 1 |> #top 0 |> succ; // => 2
empty |> #each (lambda n. print (n + 1)) |> #push 1 |> #top 0; // => 1
single 1 |> #map [Int] (lambda n. n) |> #push (-1) |> #top 0; // => -1
single 1 |> #map (lambda n. n + 1) |> #push (-1) |> #top 0; // => -1
single (single 1) |> #top empty |> #push 2 |> #top 0; // => 2
empty.items; // => <nil=unit>
// What needs the receiver's type to be known first still has it.
!((single (ref (1 as Int)))#push (ref 2) |> #top (ref 3)); // => 2
(new Stack {items=<nil>})#each (lambda x. print x); // => object {items=<nil=unit>}
empty#same empty; // error
empty#pop; // error
single#push 1; // error
empty |> #map [Ref] succ; // error

// A polymorphic branch.
let nil [A]: List A = <nil>;
let id [A] (a: A) = a;
(if true then empty else single 1)#top 0 + 1; // => 1
(try id with succ) 1; // => 1
case if true then nil else <cons={1, <nil>}> of <cons={n, _}> ==> succ n | _ ==> 0; // => 0
stays = if true then nil else error;
stays [Bool]; // => <nil=unit>
(if true then id else 1) 1; // error

// Groups, parents and commas.
class Pairs [A,] extends Stack ({A, A,}) {} and type Both = {Pairs Nat, Tags,} and class Tags extends Stack <a, b,> {}
assert Both <: {Stack {Nat, Nat}, Stack <a, b>};
interface Node { method next: Link; } and Link = <end, more:Node>;
let {only,} = {id [Nat,] 1,};
only; // => 1
type Loop = Loop and class Looping {} // error
type Twice = Nat and class Twice {} // error
class Few extends Stack {} // error

// A call that would have to guess takes its type arguments from what stands beside it.
(if true then new Stack {items=<nil>} else single 1)#top 0 + 1; // => 1
let fresh [A] (u: Unit): Stack A = empty;
(case <a=unit> as <a, b> of <a=u> ==> fresh u | <b> ==> single 1)#top 0 + 1; // => 1
(empty |> #push (single 1) |> #push empty |> #top empty |> #top 0) + 1; // => 1
// A branch stays as it is where no instance helps.
let failing [A]: List A = error;
if true then failing else {a=1}; // => <fun>
// A type argument that is written counts as one that is inferred.
class Low [A] { method low [B <: A] (b: B): A = b; method same (a: A): A = a; }
let low [A]: Low A = new Low {};
low#low [Nat] 1 + 1; // => 2

// A branch beside it may still need more than its messages told.
tops = fresh [Top] unit;
(if true then (fresh unit)#push 1 else tops)#push "s" |> #top 0; // => "s"
(if true then (fresh unit)#push 1 else (fresh unit)#push (-1))#push (-2) |> #top 0; // => -2
(case <a={unit, 0}> as <a:{Unit, Nat}, b> of <a={u, _}> ==> fresh u | <b> ==> single 1)#top 0 + 1; // => 1
