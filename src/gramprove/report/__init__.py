"""Findings, their codes and wording, and the formats they are printed in."""
