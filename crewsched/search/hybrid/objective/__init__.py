"""How the objectives are weighed against each other, for a roster and for one line."""
