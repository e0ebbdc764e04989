"""Generation of test suites. docs/gf-method.md explains how the parts fit together."""
