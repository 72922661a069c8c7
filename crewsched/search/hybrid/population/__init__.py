"""The rosters that an island keeps, and how a child is merged into them."""
