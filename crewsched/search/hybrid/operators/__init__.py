"""The ways to breed a child from a mother, and the choice among them."""
