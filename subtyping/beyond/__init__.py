"""What the paper leaves out: recursion at other arguments, operator variables, a host's classes, and the full rule.

One general search serves them all: matching.py takes one step, and search.py takes them all. A question within the
paper's types never comes here.
"""
