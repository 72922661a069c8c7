"""Instances and rosters, from and to tables."""
