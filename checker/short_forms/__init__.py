"""Definitions with parameters, patterns and the other short forms. Each is a translation into the core."""
