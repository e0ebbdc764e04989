"""Where the readings of a sentence come from."""
