// A sorted collection of anything that can be compared with its own kind.

interface Ord { method leq (other: Self): Bool; }

class Tree [A <# Ord] {
  field root: <leaf, node:{left:Tree A, item:A, right:Tree A}>;

  method insert (a: A): Tree A =
    case self.root of
      <leaf> ==> new Tree {root = <node={left=self, item=a, right=self}>}
    | <node=n> ==>
        if a#leq n.item
        then self <- root = <node={left=n.left#insert a, item=n.item, right=n.right}>
        else self <- root = <node={left=n.left, item=n.item, right=n.right#insert a}>;

  method fold [B] (step: B -> A -> B) (start: B): B =
    case self.root of
      <leaf> ==> start
    | <node=n> ==> n.right#fold step (step (n.left#fold step start) n.item);
}

let empty [A <# Ord]: Tree A = new Tree {root = <leaf>};

class Task {
  field priority: Nat;
  field title: String;
  method leq (other: Self): Bool = self.priority <= other.priority;
}

// A tree of packed tasks would be refused: their `leq` cannot be called.
assert Task <: Ord;
assert Exact Task <: {mt:{leq:Exact Task -> Exact Task -> Bool}};

let task (priority: Nat) (title: String) = new exact Task {priority=priority, title=title};
plan = empty |> #insert (task 2 "test") |> #insert (task 3 "ship") |> #insert (task 1 "write");

plan#fold (lambda text. lambda t. text ++ t.title ++ "; ") "";
