"""Checks of plated steel structures by RS FOP II."""
