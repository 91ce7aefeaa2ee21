"""The tuned decider of section 4.2. `subtyping.paper` has the plain versions that tests hold it to."""
