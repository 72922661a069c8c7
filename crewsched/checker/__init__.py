"""Legality and cost in plain Python: the readable statement of the rules."""
