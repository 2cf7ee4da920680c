"""Rule spectra. Expected values are the rules' tables, published examples, or model-derived arithmetic on the text."""

import math

import numpy as np
import pytest

import fopfem
from builders import line, tube
from fopfem.loads.spectra import eurocode, iso, rs, vsn
from fopfem.loads.spectra.design import design_spectrum
from fopfem.models.errors import InputError
from fopfem.models.formula_steps import steps_with_values
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.formula import evaluate

X = {"directions": {"x": 1}}
TABLE = {"table": [[0.05, 2], [0.1, 5], [0.5, 5], [4, 0.6]], **X}
RS = {"rules": "rs-fop", "level": "design", "initial_seismicity": 8, "seismicity": 8, "soil": "I", "life": 50, **X}
VSN = {"rules": "vsn-51.3-85", "seismicity": 8, "soil": "II", "consequence_factor": 1, **X}
NPD = {"rules": "npd-1987", "probability": 1e-4, "acceleration": 2.5}
EN = {"rules": "en-1998-1", "acceleration": 2.0, "ground": "C", "type": 1, "directions": {"x": 1, "z": 1}}
ISO = {"rules": "iso-19901-2", "S02": 5, "S10": 2, "Ca": 1.2, "Cv": 1.5, "level_factor": 0.8, **X}
ITEM = ("load_cases", "quake", "spectrum")


def tower(spectrum):
    site = {"water_depth": 50, "morison": {"cd": 1, "cm": 2}}
    return line([0, 0, -50], [0, 0, 30], tube(4, 0.05), site=site, load_cases={"quake": {"spectrum": spectrum}})


def accelerations(spectrum, periods):
    model, log = Model(**tower(spectrum)), Log()
    given = model.load_cases["quake"].spectrum
    return design_spectrum(model, build_mesh(model), given, np.array(periods, float), log, ITEM), log


def test_table_is_linear_between_rows_and_takes_direction_factors():
    values, log = accelerations({**TABLE, "directions": {"x": 1, "z": 0.5}, "missing_mass": False}, [2.25, 0.075, 0])
    assert values == pytest.approx(np.outer([1, 0, 0.5], [2.8, 3.5, 2]))
    assert not log.warnings


@pytest.mark.parametrize(("period", "end", "missing_mass"), [(5, 0.6, False), (0.01, 2, False), (0, 2, True)])
def test_table_holds_its_ends_and_warns(period, end, missing_mass):
    values, log = accelerations({**TABLE, "missing_mass": missing_mass}, [period])
    assert values[0, 0] == end
    assert "outside the table" in log.warnings[0]


def test_rs_tables():
    assert [rs.life_factor(life, "design") for life in (10, 20, 35, 50)] == pytest.approx([0.5, 0.63, 0.665, 0.7])
    assert [rs.life_factor(life, "maximum") for life in (10, 20, 50)] == [0.7, 0.8, 0.9]
    assert [rs.base_amplitude(*pair) for pair in ((6, 6.5), (7, 7.5), (8, 8.5), (9, 9))] == [0.08, 0.16, 0.35, 0.61]
    assert [rs.height_factor(height) for height in (30, 80, 150)] == pytest.approx([0.8, 0.9, 1])
    assert [rs.damping_factor(*pair) for pair in ((False, 9), (True, 8), (True, 8.5))] == [1, 1, 0.8]
    assert [rs.curve_parameters("II", depth)[2] for depth in (5, 30, 60)] == pytest.approx([0.41, 0.61, 0.81])


def test_rs_spectrum_on_every_branch():
    values, log = accelerations(RS, [0, 0.04, 0.2, 4 * 0.318, 9])
    # 80 m high: k_H = 0.9
    assert values[0] == pytest.approx(0.5 * 0.9 * 0.7 * 9.81 * 0.28 * np.array([1, 1.6, 2.2, 1.1, 0.8]))
    assert any("80 m" in text for text in log.assumptions)
    assert log.workings[0].case == "quake"


def test_rs_floor_is_on_the_product_with_the_damping_factor():
    keys = {"level": "maximum", "seismicity": 9, "soil": "III", "soil_thickness": 40, "height": 120}
    values, _ = accelerations({**RS, **keys, "structure": "concrete"}, [0.5, 9 * 0.81])
    assert values[0] == pytest.approx(0.5 * 0.9 * 9.81 * 0.45 * np.array([0.8 * 2.5, 0.8]))


def test_rs_says_what_it_interpolates_and_assumes():
    said = " ".join(accelerations({**RS, "life": 30, "seismicity": 9}, [1])[1].assumptions)
    assert "30 years is interpolated" in said and "as for steel" in said


def test_snip_curve_meets_a_published_example():
    """Konstantin8105/load, seismic_test.go: A g = 2 m/s2, K0 K1 = 1.2 x 0.25."""
    betas = [vsn.dynamic_factor(period, 0.4) for period in (0.5, 1, 2)]
    assert betas == pytest.approx([2.2361, 1.5811, 1.1180], abs=5e-5)
    found = [vsn.spectral_acceleration(period, 1.2, 0.25, 2 / 9.81, 0.4) for period in (0.5, 1, 2)]
    assert found == pytest.approx([1.342, 0.949, 0.671], abs=5e-4)


def test_vsn_spectrum_on_every_branch():
    values, _ = accelerations(VSN, [0.05, 0.3, 1.6, 9])
    assert values[0] == pytest.approx(0.65 * 0.2 * 9.81 * np.array([1.75, 2.5, 1.25, 0.8]))
    soft, _ = accelerations({**VSN, "seismicity": None, "area_seismicity": 8, "soil": "III"}, [3.2])
    assert soft[0, 0] == pytest.approx(0.65 * 0.4 * 9.81 * 1.25)
    assert vsn.site_seismicity(7, "I") == 7


@pytest.mark.parametrize(("probability", "velocity", "displacement"), [(1e-4, 2.0, 0.8), (1e-2, 1.5, 0.5)])
def test_npd_plateaus_and_three_components(probability, velocity, displacement):
    """The guideline's own example: 2.5 m/s2 scales the figure by 0.25."""
    values, _ = accelerations({**NPD, "probability": probability}, [0, 0.2, 1, 2 * math.pi])
    assert values == pytest.approx(0.25 * np.outer([1, 1, 0.5], [30, 30, 2 * math.pi * velocity, displacement]))


def test_npd_corners_come_down_to_the_ground_whatever_the_damping():
    keys = {"corners": [0.025, 0.1], "damping": 0.02, "damping_factor": 4 / 3}
    values, log = accelerations({**NPD, **keys}, [0, 0.025, 0.05, 0.1, 11])
    assert values[0, :4] == pytest.approx([2.5, 2.5, 5, 10])
    assert "ends at 10 s" in log.warnings[0]


def test_eurocode_elastic_and_vertical():
    values, log = accelerations(EN, [0, 0.1, 0.4, 1.2, 5])
    assert values[0] == pytest.approx(2.3 * np.array([1, 1.75, 2.5, 1.25, 0.12]))
    assert values[2] == pytest.approx(1.8 * np.array([1, 3, 1.125, 0.3125, 0.018]))
    assert "beyond the 4 s" in log.warnings[0]
    assert accelerations({**EN, "type": 2}, [0.025])[0][2, 0] == pytest.approx(0.9 * 2)
    assert [eurocode.damping_correction(xi) for xi in (0.05, 0.03, 0.5)] == pytest.approx([1, 1.25**0.5, 0.55])


def test_eurocode_design_spectrum_has_its_floor():
    values, _ = accelerations({**EN, "behaviour_factor": 2, "type": 2}, [0, 0.2, 0.5, 3])
    assert values[0] == pytest.approx([2, 3.75, 1.875, 0.4])


def test_iso_spectrum_on_every_branch():
    values, _ = accelerations(ISO, [0, 0.1, 0.3, 2, 6])
    assert values[0] == pytest.approx(0.8 * np.array([2.4, 4.2, 6, 1.5, 1 / 3]))
    assert iso.damping_correction(0.02) == pytest.approx(1.31, abs=0.005)
    assert accelerations({**ISO, "damping": 0.2}, [0])[0][0, 0] == pytest.approx(0.8 * 2.4)


@pytest.mark.parametrize("spectrum", [RS, VSN, {**NPD, "corners": [0.03, 0.1]}, EN, {**EN, "behaviour_factor": 3}, ISO])
def test_curves_have_no_jumps(spectrum):
    values, _ = accelerations(spectrum, np.geomspace(0.01, 9, 700))
    assert abs(np.diff(np.log(values[0]))).max() < 0.021


@pytest.mark.parametrize("spectrum", [RS, VSN, {**EN, "behaviour_factor": 2}])
def test_damping_that_a_curve_ignores_is_warned_of(spectrum):
    assert "does not depend on damping" in accelerations({**spectrum, "damping": 0.02}, [1])[1].warnings[-1]


@pytest.mark.parametrize("spectrum", [TABLE, RS, VSN, NPD, EN, ISO])
def test_a_spectrum_survives_being_written_out(spectrum):
    model = Model(**tower(spectrum))
    assert Model(**model.model_dump(mode="json")).load_cases == model.load_cases


@pytest.mark.parametrize(
    ("spectrum", "words"),
    [
        ({**RS, "life": 60}, "10 to 50 years"),
        ({**RS, "seismicity": 6.5}, "7, 7.5, 8, 8.5, 9"),
        ({**RS, "initial_seismicity": 10}, "6, 7, 8 or 9"),
        ({**RS, "soil": "II"}, "soil_thickness"),
        ({**RS, "lief": 3}, "Did you mean 'life'"),
        ({**RS, "rules": "rs-fp"}, "Did you mean 'rs-fop'"),
        ({**RS, **TABLE}, "not both"),
        ({**VSN, "seismicity": 6}, "no earthquake"),
        ({**VSN, "seismicity": None, "area_seismicity": 9, "soil": "III"}, "special agreement"),
        ({**VSN, "seismicity": None, "area_seismicity": 5}, "Table 8"),
        ({**VSN, "area_seismicity": 8}, "either"),
        ({**VSN, "consequence_factor": None}, "Give consequence_factor"),
        ({**VSN, "directions": {"x": 1, "y": 1}}, "3.4.4"),
        ({**NPD, "probability": 1e-3}, "1e-2 or 1e-4"),
        ({**NPD, "damping": 0.02}, "damping_factor"),
        ({**NPD, "corners": [0.1, 0.03]}, "must rise"),
        ({key: value for key, value in ISO.items() if key != "Cv"}, "Read Cv from the standard"),
        (X, "'table' is missing"),
        (3, "keys and values"),
    ],
)
def test_refusals_name_the_item_and_the_remedy(spectrum, words):
    with pytest.raises(InputError, match=words) as caught:
        accelerations(spectrum, [1])
    assert caught.value.item[:3] == ITEM
    assert "Spectrum" not in str(caught.value)


@pytest.mark.parametrize(
    ("spectrum", "expected"),
    [
        (RS, 0.5 * 0.8 * 0.7 * 9.81 * 0.28 * 2.2 * 0.318**0.5),
        (VSN, 0.65 * 0.2 * 9.81 * 2.5 * 0.4**0.5),
        (NPD, 0.25 * 2.0 * 2 * math.pi),
        (EN, 2.5 * 2.0 * 1.15 * 0.6),
        (ISO, 0.8 * 1.5 * 2),
    ],
)
def test_a_sprung_mass_of_one_second_takes_the_rules_acceleration(spectrum, expected):
    model = {
        "nodes": {"a": [0, 0, 0]},
        "masses": {"a": {"mass": 1000}},
        "springs": {"a": {"ux": 1000 * (2 * math.pi) ** 2}},
        "supports": {"a": ["uy", "uz", "rx", "ry", "rz"]},
        "load_cases": {"quake": {"spectrum": spectrum}},
    }
    results = fopfem.run(model)
    assert results.case("quake").reaction("a")[0] == pytest.approx(1000 * expected)
    assert [working.title for working in results.workings] == ["Earthquake spectrum"]


def test_vsn_warns_of_added_water_that_is_not_the_displaced_water():
    model = {**tower(VSN), "supports": {"0": "fixed"}, "site": {"water_depth": 50, "morison": {"cd": 1, "ca": 0.2}}}
    assert any("3.4.3" in text for text in fopfem.run(model).warnings)


def test_the_vsn_takes_its_factor_for_grave_consequences():
    grave, _ = accelerations(VSN | {"consequence_factor": 1.5}, [0.2])
    assert grave[0, 0] == pytest.approx(1.5 * 0.65 * 0.2 * 9.81 * 2.5)


@pytest.mark.parametrize(
    "spectrum", [RS, VSN, NPD, {**NPD, "corners": [0.03, 0.1]}, EN, {**EN, "behaviour_factor": 3}, ISO]
)
def test_the_printed_formulas_give_the_accelerations_that_are_used(spectrum):
    periods = [0, 0.02, 0.05, 0.3, 1.5, 6]
    values, log = accelerations(spectrum, periods)
    printed = {
        step.symbol: evaluate(step.formula, arguments)
        for step, arguments in steps_with_values(log.workings[0])
        if step.formula
    }
    horizontal = [value for symbol, value in printed.items() if symbol.startswith(("Sa(", "Se(", "Sd("))]
    assert horizontal == pytest.approx(values[0], rel=1e-12)
