"""Each member's least legal line, from which a search starts and to which it can fall back."""
