// A binary method takes an argument of its receiver's own type. An F-bound is how to ask for one.

Comparable X = {leq:X -> Bool};

type Length = {metres:Nat, leq:Length -> Bool};
type Word = {text:String, leq:Word -> Bool};

// No one recursive type is above both, for a length cannot be compared with a word.
assert not Length <: Rec X. Comparable X;

// But each is comparable with its own kind.
assert Length <: Comparable Length;
assert Word <: Comparable Word;
assert not Length <: Comparable Word;

let smaller [X <: Comparable X] (a: X) (b: X) = if a.leq b then a else b;

let length (n: Nat): Length = {metres=n, leq=lambda other. n <= other.metres};
let word (s: String): Word = {text=s, leq=lambda other. s <= other.text};

(smaller (length 12) (length 5)).metres;
(smaller (word "pear") (word "apple")).text;
