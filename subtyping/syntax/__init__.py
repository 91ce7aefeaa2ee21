"""Types as a host writes them: trees of constructors with named variables."""
