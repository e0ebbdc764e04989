"""`gf diff`: which functions changed between two versions, and what that does to sentences."""
