"""The language server for Constraint Grammars. See docs/editor.md."""
