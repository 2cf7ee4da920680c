"""Moved."""

from fopfem.solvers.analyses.modal_mass import cover_mass

__all__ = ["cover_mass"]
