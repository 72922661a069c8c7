"""What a roster costs, and its other objectives."""
