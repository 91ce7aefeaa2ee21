"""Values cross between a program and the Python that hosts it."""
