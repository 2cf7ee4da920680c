"""The audit's table of physical sizes."""

from fopfem.models.audit.absurd import RANGES


def test_every_range_names_a_key_of_its_entry():
    """The audit passes over a key that is not there, so a renamed key would lose its range unseen."""
    assert [(entry, key) for entry, keys in RANGES.items() for key in keys if key not in entry.model_fields] == []
