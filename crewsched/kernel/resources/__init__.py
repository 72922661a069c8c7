"""The state of a duty and of a trip, and how each grows. Whatever builds or judges one calls these."""
