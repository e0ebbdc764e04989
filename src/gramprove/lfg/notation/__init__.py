"""XLE's notation: from files to automata and schemata."""
