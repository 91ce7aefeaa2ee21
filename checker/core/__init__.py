"""The typing rules of the core language."""
