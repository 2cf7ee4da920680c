"""What the ``kind`` that a user gives to a load case says of its downward forces."""

FIXED_KINDS = ("structure", "coating", "equipment")
"""Weights that are always on board."""
VARIABLE_KINDS = ("liquid", "slurry", "stores", "crane")
"""Weights that come and go."""
OTHER_KINDS = ("vessel", "erection", "deformation", "accident")
"""No weights that the platform carries."""
