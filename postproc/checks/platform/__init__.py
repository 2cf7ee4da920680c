"""Checks of the platform as a whole: deck clearance, sway, overturning and lifting gear."""
