"""Earthquake records from files."""

import numpy as np
import pytest
from history_models import record, shaking, sprung
from pytest import approx

import fopfem
from builders import shared
from fopfem.models.errors import InputError

TOP = "PEER NGA STRONG MOTION DATABASE RECORD\nSomewhere, 180\nACCELERATION TIME SERIES IN UNITS OF G\n"
NEW, OLD = TOP + "NPTS=   4, DT=   .0200 SEC,\n", TOP + "4    0.0200    NPTS, DT\n"
DATA = "  .1000E-01-.2000E-01  3.0D-02\n 0.04\n"


def read(folder, text, **keys):
    (path := folder / "quake.txt").write_text(text, "utf-8")
    model = fopfem.read_model(sprung({"ground_motion": {"x": {"file": str(path), **keys}}}))
    return model.load_cases["c"].ground_motion.x


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (NEW + DATA, {}),
        (OLD + DATA + " 0.0 0.0\n", {}),
        (NEW.replace("OF G", "OF CM/SEC/SEC") + "9.81 -19.62 29.43 39.24", {}),
        ("time, acc\n0,0.01\n0.02,-0.02\n0.04,0.03\n0.06,0.04\n", {"units": "g"}),
        ("t;a\n0;0,01\n0,02;-0,02\n0,04;0,03\n0,06;0,04\n", {"units": "g"}),
        ("# gal\n9.81\n-19.62\n29.43\n39.24\n", {"units": "cm/s^2", "step": "20 ms"}),
        ("0 9 .01\n.02 9 -.02\n.04 9 .03\n.06 9 .04\n", {"units": "G", "column": 3}),
        ("0,00 0,01\n0,02 -0,02\n0,04 0,03\n0,06 0,04\n", {"units": "g"}),
        (
            '1940 El Centro\nt [ms],a [g]\n"0","0.01"\n"20","\N{MINUS SIGN}0.02"\n"40",".03"\n"60",".04"\n',
            {"units": "g"},
        ),
    ],
)
def test_formats(tmp_path, text, keys):
    found = read(tmp_path, text, **keys)
    assert found.step == approx(0.02)
    assert found.values == approx(9.81 * np.array([0.01, -0.02, 0.03, 0.04]))


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (NEW + "0.1 0.2 0.3", {}, "line 4: .*says 4 points, and the file holds 3"),
        (NEW + DATA + "0.5", {}, "holds 5"),
        (NEW.replace("OF G", "OF FURLONGS") + DATA, {}, "'FURLONGS', an unknown unit.*one of g, m/s2"),
        (NEW.replace("ACCELERATION", "VELOCITY") + DATA, {}, "holds velocity"),
        (NEW + DATA, {"units": "m/s2"}, "Remove units"),
        (NEW + "0.1 0.2\nnan 0.3", {}, "line 6: .*'nan' is not a number"),
        ("0 1\n0.01 2\n", {}, "does not give its units"),
        ("0 1\n0.01 2\n0.05 1\n", {"units": "g"}, "equal steps"),
        ("1\n2\n", {"units": "g"}, "Give step"),
        ("0 1\n0.01 2\n", {"units": "g", "step": 0.01}, "has 2 columns"),
        ("0 1\n0.01\n", {"units": "g"}, "line 2"),
        ("1 0.1\n2 0.2\n3 0.1\n", {"units": "g"}, "rises by 1,"),
        ("t (s), a (g)\n0,0.1\n0.01,0.2\n", {"units": "m/s2"}, "says g, not m/s2"),
        ("about 0,0.1\n0.01,0.2\n0.02,0.1\n", {"units": "g"}, "line 1"),
        ("NaN\n0.1\n0.2\n", {"units": "g", "step": 0.01}, "line 1"),
        (NEW.replace(".0200", "1e999") + DATA, {}, "line 4: .*too large"),
        ("", {"units": "g"}, "holds no record"),
        (NEW + DATA, {"unit": "g"}, "Did you mean 'units'"),
    ],
)
def test_bad_files(tmp_path, text, keys, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text, **keys)


def test_old_header_of_a_real_file():
    """Kobe 1995 at Nishi-Akashi peaks at 0.503 g."""
    case = fopfem.run(sprung({"ground_motion": {"x": str(shared("data/motions/NIS090.AT2"))}})).case("c")
    assert case.times[-1] == approx(40.95)
    assert np.abs(case.ground_acceleration()).max() == approx(0.503 * 9.81, rel=1e-3)


def test_results_hold_the_record(tmp_path):
    (tmp_path / "quake.AT2").write_text(NEW + DATA)
    (tmp_path / "model.json").write_text(str(sprung({"ground_motion": {"x": "quake.AT2"}})).replace("'", '"'))
    fopfem.run(tmp_path / "model.json").save(tmp_path / "out.h5")
    (tmp_path / "quake.AT2").unlink()
    stored = fopfem.load(tmp_path / "out.h5")
    assert fopfem.run(stored.model).case("c").displacement("m") == approx(stored.case("c").displacement("m"))


def test_scaling_to_the_rules_peak():
    """RS FOP II 3.1.2.4.8: k_tau = 0.7 and A = 0.28. One factor keeps the ratios of the components."""
    peak = {"rules": "rs-fop", "level": "design", "initial_seismicity": 8, "seismicity": 8, "life": 50}
    motion = {"x": record([0, 1, 0]), "y": record([0, 1, -2, 0], 0.005), "z": record([0, 4, 0]), "scale": {"z": 0.25}}
    for given, wanted in ((peak, 0.7 * 0.28 * 9.81), ("0.3 m/s2", 0.3)):
        ground = fopfem.run(sprung({"ground_motion": motion | {"peak": given}})).case("c").ground_acceleration()
        assert np.abs(ground).max(axis=0) == approx(wanted * np.array([0.5, 1, 0.5]))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"step": 0.02}, "skips samples"),
        ({"step": 0.01}, "too coarse for the period of 0.05 s.*at most 0.005 s"),
        ({"floors": ["n"]}, "no node 'n'"),
        ({"alpha": -0.1}, "method: direct"),
        ({"damping": 5}, "damping"),
        ({"peak": {"rules": "rs-fop"}}, "ground_motion.peak"),
        ({"x": "absent.AT2"}, "ground_motion.x: there is no file"),
    ],
)
def test_bad_motions(keys, words):
    with pytest.raises(InputError, match=words):
        fopfem.run(sprung({"ground_motion": {"x": shaking(), **keys}}, 0.05))
