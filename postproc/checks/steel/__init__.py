"""Checks of steel members."""
