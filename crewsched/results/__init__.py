"""What a run finds, how it reports its progress, and how its alternatives compare."""
