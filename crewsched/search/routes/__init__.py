"""Shortest paths for one member through a few days of the timetable."""
