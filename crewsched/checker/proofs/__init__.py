"""Proofs that a seat cannot be filled, or that a member has no legal roster."""
