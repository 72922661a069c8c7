"""Simulated annealing and matching, which pass legs and trips between members."""
