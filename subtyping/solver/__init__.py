"""Finds types for unknowns: constraints.py closes the constraints, and solution.py reads a solution off."""
