"""The search for the worst position, against every position worked out by hand."""

import numpy as np
import pytest
from pytest import approx

from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.joints import api, norsok
from fopfem.postproc.checks.joints.search import strengths_of
from fopfem.solvers.response.definition import CaseDefinition

RULES = RuleSet()
for symbol in ("N", "M", "R"):
    RULES.given(symbol, "", symbol)


@RULES.check("interaction", when="N > 0")
def interaction(N, M, R):
    """A made-up rule: tension and bending."""
    return N / R + (M / R) ** 2


CASE = CaseDefinition("storm", {"storm": 1}, phases=np.arange(7.0))
NAMES = tuple("abcdef")


def search(*blocks):
    return worst_tables(RULES, blocks, kind="member", case=CASE, names=NAMES)


@pytest.mark.parametrize("bounded", [False, True])
def test_each_item_gets_its_worst_station_and_position(bounded):
    random = np.random.default_rng(1)
    N, M, R = random.normal(size=(6, 9, 14)), random.random((6, 9, 14)), 1 + random.random((6, 9, 1))
    N[2] = -1
    covered = random.random((6, 9, 1)) > 0.3
    at = np.linspace(0, 1, 9)[:, None]

    def block(rows):
        forces = {"N": N[rows], "M": M[rows]}
        if bounded:
            return Candidates(rows, {"R": R[rows]}, forces, covered[rows], at)
        return Candidates(rows, forces | {"R": R[rows]}, covered=covered[rows], at=at)

    [table] = search(block(np.arange(4)), block(np.arange(4, 6)))
    used = np.where((N > 0) & covered, N / R + (M / R) ** 2, -1).reshape(6, -1)[table.rows]
    station, state = np.divmod(used.argmax(axis=1), 14)
    assert table.rows.tolist() == [0, 1, 3, 4, 5]
    assert table.utilisation == approx(used.max(axis=1))
    assert table.at == approx(station / 8) and table.position.tolist() == (state % 7).tolist()


def test_what_cannot_be_worked_out_governs():
    [table] = search(Candidates(np.zeros(1, int), {"N": 1.0, "M": np.array([5, np.nan, 9]), "R": 1.0}))
    assert (table.utilisation[0], table.position[0]) == (np.inf, 1)


def test_a_tie_goes_to_the_first_unless_it_is_broken():
    inputs, parts = {"N": np.array([[1.0, 2, 2], [2, 1, 1]]), "M": 0.0, "R": 1.0}, np.array([["top"], ["foot"]])
    [first] = search(Candidates(np.zeros(1, int), inputs, parts=parts))
    [broken] = search(Candidates(np.zeros(1, int), inputs, parts=parts, tie_break=np.array([5, 9, 1]) * [[0], [1]]))
    assert (first.parts, first.position[0], broken.parts, broken.position[0]) == (("top",), 1, ("foot",), 0)


def test_a_check_that_applies_nowhere_has_no_table():
    assert search(Candidates(np.arange(2), {"N": -np.ones((2, 7)), "M": 0.0, "R": 1.0})) == search() == []


def test_a_rule_set_cannot_change_once_it_is_read():
    assert RULES.steps
    with pytest.raises(AssertionError, match="in use"):
        RULES.given("V", "", "shear")


@pytest.mark.parametrize(("rule_set", "x_in_tension"), [(norsok.rule_set, (0, 0, 0.4)), (api.rule_set, (0.2, 0, 0.5))])
def test_the_search_of_joints_reads_the_chord_factors_of_the_standard(rule_set, x_in_tension):
    """NORSOK N-004 Table 6-4 and API RP 2A-WSD Table 4.3-2, for beta under 0.9."""
    sizes = {"D_0": 1, "D_n": 1, "T_0": 0.03, "T_n": 0.03, "d_0": 0.5, "t_0": 0.02, "wear": 0, "theta": 45, "L_c": 0}
    sizes |= {"n_c": 2.5, "g_1": 0.1, "g_2": 0.1, "fy_c": 355e6, "fy_b": 355e6, "fu": 490e6, "g_M": 1.6}
    pulled, pushed = strengths_of(rule_set, {key: np.full(1, float(size)) for key, size in sizes.items()}).coefficients[
        0
    ]
    k, y, moments = (0.2, 0.2, 0.3), (0.3, 0, 0.8), (0.2, 0, 0.4)
    assert pulled == approx(np.array([k, y, x_in_tension, moments]))
    assert pushed == approx(np.array([k, y, (0.2, 0, 0.5), moments]))
