"""What the checker reads: terms, types as written, and commands."""
