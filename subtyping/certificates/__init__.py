"""Certificates: finite sets of goals that are closed under the rules, and so by Theorem 1 all hold.

certificate.py is the data, and search.py finds one. The checker is checker.py, with the rules in
steps.py, and counted.py under them.
"""
