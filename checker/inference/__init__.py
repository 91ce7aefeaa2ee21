"""Type arguments that are left out. Inference only proposes: what it finds is checked by the core's rules.

A call's type parameters become *unknowns*, and its arguments are checked, by the usual rules, against types that
mention them. Such a type is *open*. Where a rule would ask the decider about one, the question is kept for the solver.
"""
