"""The pages that list clauses, against the code."""

import inspect
import re
from importlib import import_module

import pytest

from builders import ROOT

NAMES = {
    name
    for page in ("clauses-rs.md", "rule-spectra.md")
    for name in re.findall(r"`((?:loads|solvers|postproc|models)\.[\w.]+)`", (ROOT / "docs" / page).read_text("utf-8"))
}
FORMULAS = [f"loads.ice.{name}" for name in ("vertical", "rows", "ridge", "cone", "ralston", "local", "icing")]
FORMULAS += [f"loads.spectra.{name}" for name in ("rs", "vsn", "npd", "eurocode", "iso")] + ["loads.rs_waves.formulas"]


def test_every_function_that_the_pages_name_exists():
    assert len(NAMES) > 60
    for name in NAMES:
        module, _, function = name.rpartition(".")
        assert callable(getattr(import_module(f"fopfem.{module}"), function)), name


@pytest.mark.parametrize("module", FORMULAS)
def test_every_formula_is_on_a_page(module):
    for name, function in inspect.getmembers(import_module(f"fopfem.{module}"), inspect.isfunction):
        is_formula = (
            "calculation" not in inspect.signature(function).parameters and "log" not in function.__annotations__
        )
        if function.__module__ == f"fopfem.{module}" and is_formula and not name.startswith("_"):
            assert f"{module}.{name}" in NAMES
