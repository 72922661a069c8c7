"""What a run finds, how it tells of it, and how its alternatives compare."""
