// A sorted collection of anything that can be compared with its own kind.

interface Ord { method leq (other: Self): Bool; }

class Tree [A <# Ord] {
  field root: <leaf:Unit, node:{left:Tree A, item:A, right:Tree A}>;

  method insert (a: A): Tree A =
    case self.root of
      <leaf=_> ==> new Tree [A] {root = <node={left=self, item=a, right=self}>}
    | <node=n> ==>
        if a#leq n.item
        then self <- root = <node={left=n.left#insert a, item=n.item, right=n.right}>
        else self <- root = <node={left=n.left, item=n.item, right=n.right#insert a}>;

  method fold [B] (step: B -> A -> B) (start: B): B =
    case self.root of
      <leaf=_> ==> start
    | <node=n> ==> n.right#fold [B] step (step (n.left#fold [B] step start) n.item);
}

empty = lambda A <# Ord. new Tree [A] {root = <leaf=unit>};

class Task {
  field priority: Nat;
  field title: String;
  method leq (other: Self): Bool = self.priority <= other.priority;
}

// A tree of packed tasks would be refused: their `leq` cannot be called.
assert Task <: Ord;
assert Exact Task <: {mt:{leq:Exact Task -> Exact Task -> Bool}};

task = lambda priority:Nat. lambda title:String. new exact Task {priority=priority, title=title};
plan = (((empty [Exact Task])#insert (task 2 "test"))#insert (task 3 "ship"))#insert (task 1 "write");

plan#fold [String] (lambda text. lambda t. text ++ t.title ++ "; ") "";
