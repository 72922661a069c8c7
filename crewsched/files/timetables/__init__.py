"""Timetables as ANAC and airlines publish them."""
