// Expressions with a visitor: a new operation needs no change to the expression classes.

interface Expr {
  method accept [R] (visitor: Visitor R): R;
} and Visitor [R] {
  method number (n: Int): R;
  method plus (left: Expr) (right: Expr): R;
  method times (left: Expr) (right: Expr): R;
}

class Number {
  field n: Int;
  method accept [R] (visitor: Visitor R): R = visitor#number self.n;
}
class Operation extends Expr {
  field left: Expr;
  field right: Expr;
}
class Plus extends Operation {
  method accept [R] (visitor: Visitor R): R = visitor#plus self.left self.right;
}
class Times extends Operation {
  method accept [R] (visitor: Visitor R): R = visitor#times self.left self.right;
}

class Evaluator {
  method number (n: Int): Int = n;
  method plus (left: Expr) (right: Expr): Int = left#accept self + right#accept self;
  method times (left: Expr) (right: Expr): Int = left#accept self * right#accept self;
}

class Printer {
  method number (n: Int): String = intToString n;
  method infix (left: Expr) (sign: String) (right: Expr): String =
    "(" ++ left#accept self ++ sign ++ right#accept self ++ ")";
  method plus (left: Expr) (right: Expr): String = self#infix left " + " right;
  method times (left: Expr) (right: Expr): String = self#infix left " * " right;
}

// Object types are structural: `Number` never mentions `Expr`, nor `Evaluator` `Visitor`.
assert Number <: Expr;
assert Evaluator <: Visitor Int;
assert not Evaluator <: Visitor Nat;

let number (n: Int) = new Number {n=n};
e = new Times {left = new Plus {left = number 2, right = number 4}, right = number 7};

e#accept (new Printer {});
e#accept (new Evaluator {});
