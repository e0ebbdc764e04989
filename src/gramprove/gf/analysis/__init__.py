"""Questions about a grammar as a whole."""
