"""A checker that notes what it finds, for an editor. It adds no rule, and no rule depends on it."""
