"""Whole commands, wired from the parts: no parsing and no printing."""
