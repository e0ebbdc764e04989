"""The SAT engines: rules become clauses over the readings of a window, and act together."""
