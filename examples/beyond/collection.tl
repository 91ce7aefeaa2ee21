// A collection whose methods give collections of other types. `zip` makes the argument grow: A, {A, B}, ...

interface Seq [A] {
  method view: <empty, more:{A, Seq A}>;
  method map [B] (f: A -> B): Seq B;
  method zip [B] (other: Seq B): Seq {A, B};
}

class Empty [A] {
  method view: <empty> = <empty>;
  method map [B] (f: A -> B): Seq B = new Empty [B] {};
  method zip [B] (other: Seq B): Seq {A, B} = new Empty [{A, B}] {};
}

class Link [A] {
  readonly field head: A;
  readonly field tail: Seq A;
  method view: <more:{A, Seq A}> = <more={self.head, self.tail}>;
  method map [B] (f: A -> B): Link B = new Link {head = f self.head, tail = self.tail#map f};
  method zip [B] (other: Seq B): Seq {A, B} =
    case other#view of
      <more={b, rest}> ==> new Link {head = {self.head, b}, tail = self.tail#zip rest}
    | <empty> ==> new Empty [{A, B}] {};
}

// Neither class names `Seq` as its parent. The types alone decide.
assert Link Nat <: Seq Int;
assert not Seq Int <: Seq Nat;

letrec range (from: Nat) (to: Nat): Seq Nat =
  if from > to then new Empty [Nat] {} else new Link {head = from, tail = range (from + 1) to};
letrec joined (words: Seq String): String =
  case words#view of <more={word, rest}> ==> word ++ ";" ++ joined rest | <empty> ==> "";

squares = range 1 9 |> #map (lambda n. n * n);
pairs = range 1 3 |> #zip squares;
joined (pairs#map (lambda p. intToString p.1 ++ "^2=" ++ intToString p.2));
