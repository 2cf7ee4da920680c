from importlib.resources import files

import numpy as np

from fopfem.postproc.locale.words import HOLE, SHARED, Words, catalogue
from fopfem.postproc.text_table import rounded_up


def test_a_failure_is_never_rounded_to_one():
    values = (1.0, 1 + 1e-13, 0.9991, 0.927, np.inf)
    assert [Words().utilisation(value) for value in values] == ["1.000", "1.001", "1.000", "0.927", "∞"]
    assert rounded_up(1e308) == 1e308


def test_numbers_are_written_out():
    numbers = [Words().number(value, 3) for value in (4960.0, 123456.0, -0.0, -0.01234, 999.9, 2e-14)]
    assert numbers == ["4960", "123\u202f456", "0", "−0.0123", "1000", "2e−14"]
    assert Words("ru").number(12345.5, 7) == "12\u202f345,5"


def test_units():
    assert [Words("ru").unit(one) for one in ("kN m/m", "cm2/m2", "per rad")] == ["кН·м/м", "см²/м²", "на рад"]


def test_names_inside_stored_text_stay_and_measures_take_a_decimal_comma():
    say = Words("ru")
    text = say.stored("checks: k = 2 for overhangs and other cantilevers: top")
    assert text.startswith("checks: k = 2 для") and text.endswith(": top")
    assert (say.stored("speed at z = 1.5 m"), say.stored("node 1.5")) == ("скорость при z = 1,5 м", "узел 1.5")


def test_each_line_of_the_catalogues_stands_once_and_keeps_its_holes():
    folder = files("fopfem.postproc.locale") / "russian"
    lines = [line for name in SHARED for line in (folder / f"{name}.txt").read_text("utf-8").splitlines()]
    assert len(lines) == len(catalogue())
    assert [text for text, ours in catalogue().items() if len(HOLE.findall(text)) != len(HOLE.findall(ours))] == []
