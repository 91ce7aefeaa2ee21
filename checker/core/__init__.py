"""The plain calculus: System F with records, F-bounds, `Rec` and `Self`, with every type argument written.

It stands alone, and so can judge the core terms that the folders above it produce. Start at typer.py.
"""
