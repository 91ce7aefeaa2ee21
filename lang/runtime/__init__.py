"""Checked terms are compiled to Python, and run."""
