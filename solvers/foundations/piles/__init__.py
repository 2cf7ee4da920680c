"""Piles in nonlinear soil, and the structure that stands on them."""
