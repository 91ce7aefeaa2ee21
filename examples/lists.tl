// Lists, for ordinary.tl to import.

type List A = <nil, cons:{head:A, tail:List A}>;

let nil [A]: List A = <nil>;
let cons [A] (head: A) (tail: List A): List A = <cons={head=head, tail=tail}>;

letrec foldr [A, B] (f: A -> B -> B) (z: B) (l: List A): B =
  case l of <nil> ==> z | <cons={head=x, tail=rest}> ==> f x (foldr f z rest);

let map [A, B] (f: A -> B) (l: List A): List B = foldr (lambda x. cons (f x)) nil l;
let filter [A] (p: A -> Bool) (l: List A): List A = foldr (lambda x. lambda r. if p x then cons x r else r) nil l;
let append [A] (a: List A) (b: List A): List A = foldr cons b a;
let length [A] (l: List A): Nat = foldr (lambda _. lambda n. n + 1) 0 l;
let join (sep: String) (l: List String) = foldr (lambda s. lambda r. if r == "" then s else s ++ sep ++ r) "" l;
letrec range (a: Nat) (b: Nat): List Nat = if a >= b then nil else cons a (range (a + 1) b);
