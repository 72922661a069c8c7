"""How a duty and a trip grow leg by leg, and what that costs. Whatever builds or judges one calls these."""
