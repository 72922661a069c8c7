"""Model 4.4 widened from one day's duties to the month's trips, each from a base back to it.

Its linear relaxation, solved by column generation, gives a price for every seat and a lower bound; diving on it
gives whole trips. docs/algorithm.md states the programme.
"""
