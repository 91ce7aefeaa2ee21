"""`toylang lsp`: the analysis, in the words of the Language Server Protocol."""
