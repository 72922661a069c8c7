"""The default algorithm. docs/algorithm.md describes it."""
