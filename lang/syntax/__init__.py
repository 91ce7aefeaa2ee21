"""From bytes to the checker's syntax."""
