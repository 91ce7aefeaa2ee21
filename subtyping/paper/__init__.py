"""Sections 2 to 4.1 of the paper, written plainly so that they can be read beside it, and run."""

from subtyping.paper.automata import Automaton, Bound, Free, automaton_of, type_of
from subtyping.paper.dfa import subtype_dfa
from subtyping.paper.drawing import automaton_dot, automaton_text, exploration_dot, tree_text
from subtyping.paper.exploration import Exploration, explored_pairs
from subtyping.paper.minimal import minimal
from subtyping.paper.trees import Tree, treeof
from subtyping.rules import Shape, shape_of

__all__ = [
    "Automaton",
    "Bound",
    "Exploration",
    "Free",
    "Shape",
    "Tree",
    "automaton_dot",
    "automaton_of",
    "automaton_text",
    "exploration_dot",
    "explored_pairs",
    "minimal",
    "shape_of",
    "subtype_dfa",
    "tree_text",
    "treeof",
    "type_of",
]
