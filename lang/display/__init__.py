"""Programs, values and errors as text for people."""
