"""Classes and objects, translated into the core by Glew's encoding while they are checked."""
