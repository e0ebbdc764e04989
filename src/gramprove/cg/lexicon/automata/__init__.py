"""Letter transducers, and what can be learnt from one without listing its words."""
