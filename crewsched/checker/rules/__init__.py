"""Each rule as a function that bears its name."""
