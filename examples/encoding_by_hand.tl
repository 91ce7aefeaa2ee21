// Glew's object encoding, by hand. It takes three things: F-bounds, recursive types and self quantifiers.
//
// An object is a record of its fields and of `mt`, a table of methods. A method is a function that
// takes the object itself. So the table's type mentions the object's type, here a parameter X.

AccountMethods X = {balance:X -> Nat, deposit:X -> Nat -> X, depositTwice:X -> Nat -> X};
AccountShape X = {mt:AccountMethods X, #total:Nat};

SavingsMethods X = {balance:X -> Nat, deposit:X -> Nat -> X, depositTwice:X -> Nat -> X, visits:X -> Nat};
SavingsShape X = {mt:SavingsMethods X, #total:Nat, #deposits:Nat};

// 1. A RECURSIVE TYPE ties the knot, and gives the exact type of the objects that a class makes.
// But X stands for an argument, so exact types have no useful subtypes.

ExactAccount = Rec X. AccountShape X;
ExactSavings = Rec X. SavingsShape X;
assert not ExactSavings <: ExactAccount;

// 2. A SELF QUANTIFIER hides the exact type. It says only that the object has some type X which fits
// the shape. Now a longer object is a subtype of a shorter one.

Account = Self X. AccountShape X;
Savings = Self X. SavingsShape X;
assert Savings <: Account;
assert not Account <: Savings;

// 3. An F-BOUND lets a class give its methods for every X that fits its shape, including the exact types
// of subclasses that are not yet written. An update keeps the type X, whatever other fields X has.

accountClass = lambda X<:AccountShape X.
  {balance = lambda self:X. self.total,
   deposit = lambda self:X. lambda n:Nat. self <- total = self.total + n,
   depositTwice = lambda self:X. lambda n:Nat. let once = self.mt.deposit self n in once.mt.deposit once n}
  as AccountMethods X;

// To inherit is to apply the parent's class to one's own X.

savingsClass = lambda X<:SavingsShape X.
  let super = accountClass [X] in
  {balance = super.balance,
   deposit = lambda self:X. lambda n:Nat. super.deposit self n <- deposits = self.deposits + 1,
   depositTwice = super.depositTwice,
   visits = lambda self:X. self.deposits}
  as SavingsMethods X;

// The class is applied to the exact type once, and all of its objects share the table.

savingsTable = savingsClass [ExactSavings];
savings = {*ExactSavings, {mt = savingsTable, #total = 100, #deposits = 0}} as Savings;

// To send a message: open the object, look in its table, and pass it to itself.

balance = lambda a:Account. let {X, o} = a in o.mt.balance o;
deposit = lambda a:Account. lambda n:Nat. let {X, o} = a in {*X, o.mt.deposit o n} as Account;

balance (deposit savings 20);

// Late binding: the inherited `depositTwice` reaches the subclass's `deposit`, which counts.

let {X, o} = savings in let after = o.mt.depositTwice o 5 in after.mt.visits after;
