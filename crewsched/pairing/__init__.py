"""The pairing problem: the thesis's model 4.4, widened from one day's duties to the month's trips.

Its linear relaxation, solved by column generation, gives a price for every seat and a lower bound; diving on it
gives whole trips. docs/algorithm.md states the master problem.
"""
