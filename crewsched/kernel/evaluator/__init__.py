"""The compiled twin of the checker, for one member's line. `evaluate.py` calls the rest."""
