"""What tags, sets and contextual tests mean."""
