"""What the command line and the REPL share: reading files, asking questions, and printing."""
