"""Private. The certificate format, its checker and the exports. Knows nothing of the search."""
