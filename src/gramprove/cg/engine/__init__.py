"""The sequential interpreter."""
