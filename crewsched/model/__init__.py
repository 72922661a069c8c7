"""Instances, rules, costs, rosters and settings: frozen, typed, and free of I/O."""
