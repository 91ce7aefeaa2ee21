"""The command line. Only this package and the REPL print, read files or exit."""
