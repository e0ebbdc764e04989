"""Results as text, JSON, a page and a plot."""
