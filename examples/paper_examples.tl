// The two examples of section 3.2 of the paper. In each, the usual inductive rules go round in a circle.
// `toylang sub α 'rec β. ⊤ → β' --given 'α ≤ ⊤ → α' --proof` shows how the paper's rules close it.

// A function that gives back one of its own sort can be applied any number of times.
α ≤ ⊤ → α;
assert α ≤ rec β. ⊤ → β;
assert not (rec β. ⊤ → β) ≤ α;

// This one has no recursive type at all. The bound alone brings the question back.
γ ≤ (γ → ⊤) → ⊥;
assert γ ≤ γ → ⊤;

// The same, as terms.
feed = Λα ≤ ⊤ → α. λf:α. f as rec β. ⊤ → β;
selfApply = Λγ ≤ (γ → ⊤) → ⊥. λx:γ. x x;

hungry = fix (λf:(rec β. ⊤ → β). λ_:⊤. f);
feed [rec β. ⊤ → β] hungry 1 "two" {3};
