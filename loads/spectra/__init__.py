"""Earthquake response spectra, from a table or by a rule."""
