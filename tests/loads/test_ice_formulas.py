"""The ice formulas, branch by branch. Values are model-derived arithmetic in the rule's MN and MPa, unless credited."""

import math

import numpy as np
import pytest
from pytest import approx

from fopfem.loads.ice import cone, icing, iso, local, ralston, ridge, rows, vertical
from fopfem.models.errors import InputError


def test_factors_for_floe_and_speed():
    assert [vertical.floe_factor(ratio, 1) for ratio in (50, 10, 7, 3.5, 2)] == approx([1, 1, 0.7999, 0.6, 0.6])
    assert [vertical.speed_factor(speed, 2) for speed in (0.01, 0.06, 1)] == approx([1.5, 1, 1])
    assert [vertical.shape_factor(flat) for flat in (False, True)] == [0.9, 1]


def test_loads_on_one_leg_in_the_rules_own_units():
    assert vertical.breaking_load(0.9, 0.8, 1.2, 2e6, 6, 1.2) == approx(1e6 * 0.9 * 0.8 * 1.2 * 2 * 6**0.85 * 1.2**0.9)
    assert vertical.frozen_load(1, 0.8, 2e6, 6, 1.2) == approx(1e6 * 1.6 * 0.8 * 2 * 6**0.85 * 1.2**0.9)
    expected = 1.33 * 1.2 * (9.2e-4 * 6) ** (1 / 3) * (2 * 80 * 0.1) ** (2 / 3)
    assert vertical.stopping_load(1.2, 920, 6, 2e6, 80, 0.1) == approx(1e6 * expected)
    assert vertical.ridging_load(2, 400) == approx(40e6 * 2**1.25)
    assert vertical.ridging_load(2, 1501) == approx(vertical.ridging_load(2, 1500), rel=1e-3)
    assert vertical.loading_period(1, 32, 2e6, 0.5, 4e9) == approx(9.6)


@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ((10, 12, 20, 14), (10, "breaking")),
        ((10, 5, None, 14), (5, "stopping")),
        ((10, 5, 4, 14), (5, "stopping")),
        ((10, 5, 12, 14), (12, "ridging")),
        ((10, 5, 20, 14), (14, "slow breaking")),
    ],
)
def test_the_rules_choice(loads, expected):
    assert vertical.governing_load(*loads) == expected


def test_rows():
    assert [rows.front_factor(ratio, 1) for ratio in (2, 4, 6, 9)] == approx([0.76, 0.88, 1, 1])
    assert [rows.shielding_factor(ratio, 1) for ratio in (3, 4, 5, 9)] == approx([0.6, 0.65, 0.7, 0.7])
    assert [rows.frozen_factor(4, ratio, 1) for ratio in (1.9, 2, 3, 4, 9)] == approx([3, 3, 3.5, 4, 4])
    K_1 = rows.unevenness_factor(4)
    assert [rows.single_row_load(1, K_1, 1, 4, angle) for angle in (0, 90, -90)] == approx(
        0.77775 * np.array([4, 1.9, 1.9])
    )
    assert rows.several_rows_load(4, 1, K_1, 0.7) == approx(0.85 * 4 * 0.915 * 0.7)


def test_keel():
    buoyancy = ridge.keel_buoyancy(0.3, 1025, 920)
    assert buoyancy == approx(721.035)
    assert ridge.passive_load(9, 6, ridge.passive_factor(30), 5e3, 700) == approx(
        3**0.5 * 54 * (9 * 3**0.5 * 350 + 1e4) * 1.25
    )
    assert ridge.plug_load(9, 6, 45, 5e3, 700, 40) == approx(700 * 9 * 600 + 5e3 * 240 + 1e4 * 360)
    assert [ridge.keel_load(3, plug) for plug in (9, 6, 2)] == approx([3, 3, 1.5])
    assert (ridge.horizontal_keel_load(2, 30), ridge.vertical_keel_load(2, 30)) == approx((1, 3**0.5))


@pytest.mark.parametrize("seed", range(5))
def test_no_position_of_a_ridge_gives_more_than_those_tried(seed):
    along, load = np.random.default_rng(seed).uniform(0, 40, 5), np.vectorize(ridge.passive_load)
    swept = (1 - (abs(along - np.linspace(-30, 70, 2001)[:, None]) - 2 - 3) / 15).clip(0, 1)
    tried = ridge.keel_positions(along, np.full(5, 2), 36, 6)
    best, most = (load(10 * shares, 4, 3**0.5, 5e3, 700).sum(axis=1).max() for shares in (tried, swept))
    assert most <= best * (1 + 1e-12) <= 1.005 * most


def slope_factors(alpha, f):
    """A3, A4, B1 and B2."""
    a = ralston.slope_in_radians(alpha)
    K, E = ralston.elliptic_integrals(a)
    d, u = ralston.term_d(a, f), ralston.term_u(a, f, K)
    v, B1 = ralston.term_v(a, d), ralston.vertical_factor(a, f, K, E, d)
    return (
        ralston.rubble_factor(a, f, E, u, v),
        ralston.sliding_factor(a, f, v),
        B1,
        ralston.vertical_rubble_factor(a, f, u, B1),
    )


def ralston_loads(x):
    A1, A2 = ralston.strength_factor(x, 2.711), ralston.weight_factor(x)
    A3, A4, B1, B2 = slope_factors(60, 0.15)
    rubble = {"rho_w": 916.2, "p_1": 1, "h_r": 2.5, "D": 5, "D_b": 1.5}
    horizontal = cone.horizontal_load(1, A1, A2, A3, A4, 0.7e6, 1, **rubble)
    return horizontal, cone.vertical_load(horizontal, 1, B1, B2, **rubble)


def test_ralston_meets_icefloe():
    """OpenFAST's GLA_proto_flex_IEC.log, which approximates the root."""
    ratio = ralston.weight_ratio(916.2, 5, 0.7e6, 1)
    assert ralston_loads(1 + (0.75 * ratio + 2.711 / 2) ** -0.5)[0] == approx(3.74475e6, rel=2e-6)
    assert ralston_loads(1 + (0.75 * ratio + 2.711 / 2) ** -0.5)[1] == approx(1.8785e6, rel=1e-4)
    assert ralston_loads(ralston.crack_ratio(ratio, 2.711))[0] == approx(3.7352e6, rel=2e-5)


@pytest.mark.parametrize(
    ("ratio", "y", "a1"), [(0.1, 2.711, 1.585), (3, 2.711, 1.767), (100, 2.711, 3.967), (10, 3.422, 2.380)]
)
def test_the_crack_lies_where_the_load_is_least(ratio, y, a1):
    x = ralston.crack_ratio(ratio, y)
    loads = [
        ralston.strength_factor(x + step, y) + ratio * ralston.weight_factor(x + step) for step in (-1e-3, 0, 1e-3)
    ]
    assert np.argmin(loads) == 1
    assert ralston.strength_factor(x, y) == approx(a1, abs=5e-4)


@pytest.mark.parametrize(
    ("slope", "friction", "expected"),
    [
        (30, 0.1, (0.2981, 0.7484, 1.7075, 0.0512)),
        (45, 0.2, (0.3616, 1.5646, 0.8243, 0.0386)),
        (60, 0.2, (0.5033, 3.0213, 0.4304, 0.0276)),
        # With no friction the force is normal to the cone, and pi/4 of its level part lies along the drift.
        (45, 0, (2**0.5 / 4, 1, 4 / math.pi, (math.pi / 2 - 4 / math.pi) / 2**0.5 / 4)),
    ],
)
def test_slope_factors(slope, friction, expected):
    assert slope_factors(slope, friction) == approx(expected, abs=5e-5)


def test_cone():
    assert [cone.speed_factor(speed) for speed in (0.2, 0.5, 1.5)] == approx([1, 1, 1.7])
    assert [cone.ride_up_height(2, 30, width, 10) for width in (1, 5, 12.5, 20, 90)] == approx([5, 5, 8, 11, 11])
    assert cone.characteristic_length(3e9, 1, 1025) == approx((3000 / (12 * 1.025e-3 * 9.81 * 0.91)) ** 0.25)
    assert [cone.adfreeze_factor(slope) for slope in (45, 60, 67.5, 75)] == approx([0.6, 0.7, 0.8, 0.9])
    assert cone.loading_period(2, 0.5) == 28


def test_local_pressures():
    assert local.strake_extent(3, 2) == approx(7.4)
    assert local.pressure_in_strake(2e6, 8, 90) == approx(4e6)
    expected = [4e6 * slope**0.5 / 8.5 for slope in (18, 49, 72)]
    assert [local.pressure_in_strake(2e6, 8, slope) for slope in (10, 49, 75)] == approx(expected)
    assert local.pressure_in_strake(3e6, 0.5, 90) == 10e6
    assert [local.pressure_below(p) for p in (4e6, 10e6)] == [2e6, 2.5e6]
    assert [local.pressure_above(p) for p in (10e6, 16e6)] == [1.5e6, 2e6]


def test_icing():
    assert icing.icing_thickness(-10, 50) == approx(1.0)
    assert icing.icing_weight(2, 1, 900) == approx(1e6 * 0.8 * 2 * 9.81 * 9e-4)


def test_iso_crushing_meets_icefloe():
    """OpenFAST's GLA_proto_lockin_ISO.log."""

    def load(b, h, CR):
        return iso.crushing_load(b, h, CR, iso.thickness_exponent(h))

    assert load(5, 1, 2.2e6) == approx(8.50271e6, rel=1e-6)
    assert load(5, 0.5, 2e6) == approx(5e6 * 0.5**-0.4 * 10**-0.16)
    assert load(20, 2, 2e6) == approx(80e6 * 2**-0.3 * 10**-0.16)


@pytest.mark.parametrize(
    ("formula", "values", "clause"),
    [
        (vertical.ridging_load, (1, 100), "3.1.2.3.4-3"),
        (rows.front_factor, (1.9, 1), "3.1.2.3.11-3"),
        (rows.shielding_factor, (2.9, 1), "3.1.2.3.13-2"),
        (cone.adfreeze_factor, (40,), "3.1.2.3.20"),
        (slope_factors, (75, 0.4), "3.1.2.3.18"),
    ],
)
def test_a_formula_refuses_what_it_does_not_cover(formula, values, clause):
    with pytest.raises(InputError, match=clause):
        formula(*values)
