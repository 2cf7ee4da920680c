"""A working's printed formulas give its printed values, and no formula is typed a second time."""

import ast
import math

import numpy as np
import pytest
from catalogue import module_of
from leg_models import posts, square
from pytest import approx
from rule_models import mast

import fopfem
from builders import ROOT
from fopfem.models.constants import GRAVITY
from fopfem.models.formula import Formula, formula
from fopfem.models.formula_steps import WorkingBuilder, steps_with_values
from fopfem.postproc.checks.engine.formula import evaluate

SOURCES = [
    path for folder in ("fopfem", "loads", "models", "postproc", "solvers") for path in (ROOT / folder).rglob("*.py")
]
MARKS = (1, 2.5)
OFFSET = -3


@formula("W", "N")
def weight(m):
    """Rules 1.1: weight."""
    return m * GRAVITY


def _require_mass(m, k):
    if m <= 0:
        raise ValueError("no mass")


@formula("F", "N", guard=_require_mass)
def lifted(m, k):
    """Force of the lift."""
    return float(np.interp(k, MARKS, MARKS)) * weight(2 * m) + np.maximum(OFFSET**2, math.pi)


def reworked(working):
    """The symbols of the steps with a formula, each of which is held against its printed values."""
    for step, values in steps_with_values(working):
        if step.formula:
            assert evaluate(step.formula, values) == approx(step.value, rel=1e-6, abs=1e-12), (working.title, step)
    return {step.symbol for step in working.steps if step.formula}


def test_a_step_takes_all_that_it_prints_from_its_function():
    builder = WorkingBuilder("Code")
    builder.given("m", 10, "kg", "mass")
    assert builder.compute(weight) == approx(98.1)
    assert builder.compute(lifted, k=2) == approx(2 * 196.2 + 9)
    builder.describe("n", 3, "", "count", "from the table", "2")
    builder.equate("Q", "W", "governing load", "3")
    working = builder.working("title")
    assert [step.symbol for step in working.inputs] == ["m", "g"]
    assert [(s.symbol, s.unit, s.meaning, s.formula, s.description, s.clause) for s in working.steps] == [
        ("W", "N", "weight", "m * g", "", "Rules 1.1"),
        ("F", "N", "force of the lift", "interp(2, (1, 2.5), (1, 2.5)) * (2 * m * g) + max((-3) ** 2, pi)", "", ""),
        ("n", "", "count", "", "from the table", "Code 2"),
        ("Q", "N", "governing load", "W", "", "Code 3"),
    ]


def test_an_argument_is_the_last_line_of_its_symbol_and_qualifier():
    builder = WorkingBuilder()
    for mass in (1, 2, 1):
        builder.given("m", mass, "kg", "mass")
        builder.compute(weight)
    builder.given("m, bow", 5, "kg", "mass")
    builder.given("lambda", 7, "kg", "mass")
    assert builder.compute(weight, "W, bow") == 5 * GRAVITY
    assert builder.compute(weight, "W, stern") == GRAVITY
    assert builder.compute(weight, m="lam") == 7 * GRAVITY
    working = builder.working("title")
    assert [step.value / GRAVITY for step in working.steps if step.symbol == "W"] == approx([1, 2, 1, 7])
    assert reworked(working) == {"W", "W, bow", "W, stern"}


def test_a_formula_takes_no_value_that_the_working_does_not_show():
    builder = WorkingBuilder()
    with pytest.raises(KeyError, match="W needs m"):
        builder.compute(weight)
    with pytest.raises(TypeError, match="no argument mass"):
        builder.compute(weight, mass=1)
    with pytest.raises(ValueError, match="no mass"):
        builder.compute(lifted, m=0, k=1)


def product_formulas():
    formulas = set()
    for path in SOURCES:
        if "@formula(" in path.read_text("utf-8"):
            formulas |= {value for value in vars(module_of(path)).values() if isinstance(value, Formula)}
    return sorted(formulas, key=lambda formula: (formula.__module__, formula.__name__))


def test_every_formula_prints_what_it_computes_on_random_values():
    rng, formulas = np.random.default_rng(0), product_formulas()
    assert len(formulas) > 100
    for definition in formulas:
        compared = 0
        for _ in range(40):
            values = {name: 10 ** rng.uniform(-2, 2.5) for name in definition.arguments}
            try:
                with np.errstate(all="raise"):
                    expected = float(definition.function(**values))
            except (ArithmeticError, ValueError, TypeError):  # outside its domain
                continue
            assert evaluate(definition.text(), {"g": GRAVITY} | values) == approx(expected, rel=1e-9), definition.text()
            compared += 1
        assert compared, definition.__name__


LEVEL = {"rules": "rs-fop", "thickness": 1.2, "strength": 2e6, "speed": 0.5, "density": 920, "modulus": 4e9}
FLOE = LEVEL | {"floe_diameter": 400, "concentration": 0.9}
KEEL = {"thickness": 2, "strength": 1.6e6, "flexural_strength": 4e5, "keel_depth": 12, "keel_width": 40}
RIDGE = FLOE | {"ridge": KEEL | {"cohesion": 6e3, "friction_angle": 30, "porosity": 0.3, "keel_bottom_width": 6}}
SLOPING = {"flexural_strength": 5e5, "friction": 0.15}
RS_WAVE = {"height": 9, "period": 10, "recurrence": 1e-5, "diffraction": "maccamy-fuchs"}
RS_SEA = {"rs_wave": RS_WAVE | {"permeable": True, "psi_v": 0.05}, "rs_current": {"speed": 0.8, "cd": 1.0}}
PONTOON = {"height": 4, "area": 900, "wave_height": 10, "wave_period": 11, "beta": 0.8}
ON_LEGS = {
    "floe": {"ice": FLOE},
    "field": {"ice": LEVEL},
    "frozen": {"ice": LEVEL | {"frozen_in": "long"}},
    "short": {"ice": LEVEL | {"frozen_in": "short"}},
    "ridge": {"ice": RIDGE},
    "iso": {"ice": {"rules": "iso-19906", "thickness": 1.2, "strength": 2.8e6}},
    "icing": {"leg_icing": {"rules": "rs-fop", "temperature": -12, "days": 30, "bottom": -1, "top": 1, "density": 900}},
    "sea": RS_SEA,
    "drag": RS_SEA | {"rs_wave": RS_WAVE | {"height": 16}},
    "pontoon": {"rs_wave": RS_SEA["rs_wave"] | {"height": 16, "pontoon": PONTOON}},
}
STRAKE = {"level_swing": 1, "thickness": 1, "keel_depth": 15}
ON_CONES = {
    "level": {"ice": LEVEL | SLOPING},
    "read": {"ice": LEVEL | SLOPING | {"cone": {"B1": 0.5, "A2": 0.2}}},
    "frozen": {"ice": LEVEL | {"frozen_in": "long"}},
    "ridge": {"ice": RIDGE | SLOPING},
    "patch": {
        "ice_pressure": {"rules": "rs-fop", "strength_100": 2e6, "z": 0, "width": 2, "height": 5, "strake": STRAKE}
    },
}
CONTACT = {"member": "m1", "at": 0.7}
MOORING = {"wind_area": 200, "wind_cd": 1.2, "current_area": 100, "current_cd": 1, "wave_force": 2e4}
ON_A_COLUMN = {
    "vsn": {"caspian_wave": {"region": 3, "subregion": 3, "exceedance": 1, "length_factor": 1.1}},
    "wind": {"wind": {"rules": "vsn-51.3-85", "region": 3, "cd": 0.7, "deck": ["1"], "underside": 12}},
    "npd_wind": {"wind": {"speed": 40}},
    "boat": {"berthing": CONTACT | {"displacement": 1e6, "energy": 32e3, "stiffness": 3e6}},
    "moored": {"mooring": CONTACT | MOORING | {"displacement": 1e6}},
    "storm": {
        "sea_state": {"significant_height": 4, "peak_period": 10, "exceptional": True},
        "current": {"tidal": 0.3, "tidal_exponent": 0.143, "wind_depth": 50},
        "slamming": {},
    },
    "ship": {"collision": CONTACT | {"strikes_with": "side"}},
    "drop": {"dropped_object": CONTACT | {"mass": 2e3, "height": 10}},
}
COLUMN_SITE = {"water_depth": 30, "morison": {"cd": 0.7, "cm": 2}, "npd": {"latitude": 57, "tides": [-0.6, 0.6]}}
MODELS = {
    "one leg": (posts(), ON_LEGS, "F_x2 F_x3 F_1f F_k2 G sigma_Q M_cap Q_p Q_total"),
    "two rows": (posts(centres=square(24)), ON_LEGS, "K_3 F_n F_nf F_c gamma_rule"),
    "one row": (posts(centres=((0, 0), (0, 30))), ON_LEGS, "K_2 F_n F_n17"),
    "close rows": (posts(centres=square(9)), ON_LEGS, "F_nz K_3f"),
    "a wall": (posts(centres=((0, 0), (0, 9), (0, 18))), ON_LEGS, "D_wall"),
    "upward cone": (
        posts(((-20, 22), (-4, 22), (4, 10), (10, 10))),
        ON_CONES,
        "A1 B1_R h_m F_xc F_zc M_z F_xk k_f p_a p_b",
    ),
    "downward cone": (posts(((-20, 10), (-4, 10), (4, 22), (10, 22))), ON_CONES, "rho_b F_xc F_zc"),
    "tapered leg": (posts(((-20, 16), (10, 10))), {"sea": RS_SEA}, "K_c sigma_Q"),
    "column": (
        mast(top=13, diameter=3.5, wall=0.06, mass=1.5e5, site=COLUMN_SITE),
        ON_A_COLUMN,
        "H_kl B_2 q_0 z_0 E W H_x U_top q z_top",
    ),
}


def run(name):
    model, cases, _ = MODELS[name]
    return fopfem.run(model | {"load_cases": {case: keys | {"headings": [0, 30]} for case, keys in cases.items()}})


@pytest.mark.parametrize("name", MODELS)
def test_each_step_follows_from_the_values_printed_in_its_working(name):
    symbols = set()
    for working in run(name).workings:
        symbols |= {symbol.partition("(")[0] for symbol in reworked(working)}
    assert set(MODELS[name][2].split()) <= symbols


def calls(name):
    for path in SOURCES:
        text = path.read_text("utf-8")
        for node in ast.walk(ast.parse(text)) if f"{name}(" in text else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name:
                yield path, node


def argument(call, position, keyword):
    named = [entry.value for entry in call.keywords if entry.arg == keyword]
    return next(iter(call.args[position : position + 1] + named), None)


def test_no_source_file_types_the_formula_of_a_step():
    """Only the modules that read functions write formulas. Any other hands on a ``.formula`` or a ``.text()``."""
    for path, call in calls("Step"):
        text = argument(call, 4, "formula")
        if text and path.name not in ("formula_steps.py", "rule_set.py"):
            assert ast.unparse(text).endswith((".formula", ".text()")), f"{path}:{call.lineno}"


def test_no_description_is_a_formula():
    descriptions = [argument(call, 4, "description") for _, call in calls("describe")]
    texts = [node.value for text in descriptions if text for node in ast.walk(text) if isinstance(node, ast.Constant)]
    assert len(texts) > 50
    for text in texts:
        try:
            expression = ast.parse(str(text), mode="eval").body
        except SyntaxError:
            continue
        assert not isinstance(expression, ast.BinOp | ast.Call), text
