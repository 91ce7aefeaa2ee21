"""Advice on errors. A guess proposes an edit, which is shown only if the command then gets past the error.

Nothing here is loaded until there is an error.
"""
