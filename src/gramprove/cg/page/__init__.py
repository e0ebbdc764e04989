"""`cg check --format html`. See docs/cg-html.md."""
