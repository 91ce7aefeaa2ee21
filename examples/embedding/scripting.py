"""A host that wants the language: a shop lets its staff script the discounts."""

from lang import Interpreter, Limits, ToylangError

PRICES = {"tea": 300, "cake": 450}

SCRIPT = """
class Basket {
  field cents: Nat;
  field items: Nat;
  method add (item: String): Self =
    self <- cents = self.cents + (try price item with 0) <- items = self.items + 1;
  method total: Nat = if self.items >= 3 then self.cents * 9 / 10 else self.cents;
}
new Basket {cents=0, items=0};
fix (lambda spin:Nat -> Nat. lambda n. spin (n + 1));
"""

if __name__ == "__main__":
    toy = Interpreter(limits=Limits(steps=10_000))
    toy.define("price", "String -> Nat", lambda item: PRICES[item])
    basket, spin = (result.value for result in toy.run(SCRIPT).results)

    print(basket.add("tea").add("cake").add("tea").total())
    print(toy.run('price "coffee";').diagnostics[0].message)
    try:
        spin(0)
    except ToylangError as error:
        print(error.code, "-", error)
