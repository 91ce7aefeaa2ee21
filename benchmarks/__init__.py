"""Run with `python3 tasks.py benchmark`. docs/performance.md has the method and the results."""
