"""The language of constraint equations (docs/constraints.md). Text is parsed into a tree, and never run as code."""
