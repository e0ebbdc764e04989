"""The CG and Apertium stream formats, and windows of cohorts."""
