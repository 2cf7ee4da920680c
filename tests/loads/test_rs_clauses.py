"""The pages that list clauses, against the code."""

import inspect
import re
from importlib import import_module

import pytest

from builders import ROOT
from fopfem.models.formula import Formula

NAMES = {
    name
    for page in ("clauses-rs.md", "rule-spectra.md")
    for name in re.findall(r"`((?:loads|solvers|postproc|models)\.[\w.]+)`", (ROOT / "docs" / page).read_text("utf-8"))
}
FORMULAS = [f"loads.ice.{name}" for name in ("vertical", "rows", "ridge", "cone", "ralston", "local", "icing")]
FORMULAS += [f"loads.spectra.{name}" for name in ("rs", "vsn", "npd", "eurocode", "iso")] + ["loads.rs_waves.formulas"]
WRITERS = {"calculation", "context", "log"}


def test_every_function_that_the_pages_name_exists():
    assert len(NAMES) > 60
    for name in NAMES:
        module, _, function = name.rpartition(".")
        assert callable(getattr(import_module(f"fopfem.{module}"), function)), name


@pytest.mark.parametrize("module", FORMULAS)
def test_every_formula_is_on_a_page(module):
    """But for a step that has no clause, and for the functions that write a working."""
    for name, function in inspect.getmembers(import_module(f"fopfem.{module}")):
        if isinstance(function, Formula):
            is_formula = bool(function.clause)
        else:
            is_formula = inspect.isfunction(function) and not WRITERS & inspect.signature(function).parameters.keys()
        if is_formula and function.__module__ == f"fopfem.{module}" and not name.startswith("_"):
            assert f"{module}.{name}" in NAMES
