"""Checks of simple tubular joints."""
