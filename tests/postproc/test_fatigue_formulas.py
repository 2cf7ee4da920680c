from collections import Counter
from math import gamma
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad

from fopfem.models.schema.fatigue import Curve
from fopfem.postproc.fatigue import efthymiou
from fopfem.postproc.fatigue.curves import SnCurve
from fopfem.postproc.fatigue.lives import YEAR
from fopfem.postproc.fatigue.rainflow import rainflow
from fopfem.postproc.fatigue.spectral import Moments, height_levels, rayleigh_damage

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def counts(series, **keys):
    found = Counter()
    for _, size, count in zip(*rainflow(np.array([series]), **keys), strict=True):
        found[round(size, 9)] += count
    return found


def t_curve(edition, environment):
    return SnCurve.of(Curve(name="dnv-t", edition=edition, environment=environment))


def test_rainflow_gives_the_counts_of_astm_e1049():
    assert counts(ASTM) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert counts(ASTM, repeats=True) == {3: 1, 4: 1, 7: 1, 9: 1}


def test_rainflow_sees_only_the_turning_points():
    filled = np.repeat(np.interp(np.arange(33) / 4, np.arange(9), ASTM), 2)
    assert counts(filled) == counts(ASTM)
    assert counts([1.0] * 5, repeats=True) == {}


def test_a_repeating_series_has_the_same_cycles_from_any_start():
    series = np.random.default_rng(1).normal(size=200)
    assert counts(series, repeats=True) == counts(-np.roll(series, 71), repeats=True)


@pytest.mark.parametrize(
    ("edition", "environment", "cycles", "stress"),
    [
        (2012, "air", 1e7, 52.63),
        (2012, "cathodic", 1e7, 52.63),
        (2016, "air", 1e7, 67.09),
    ],
)
def test_t_curves_pass_through_their_published_ranges(edition, environment, cycles, stress):
    assert 1 / t_curve(edition, environment).damage(stress * 1e6) == pytest.approx(cycles, rel=5e-3)


@pytest.mark.parametrize(("edition", "cycles"), [(2014, 1e6), (2016, 1.8e6)])
def test_protected_t_curves_bend_at_their_published_counts(edition, cycles):
    curve = t_curve(edition, "cathodic")
    knee = 1e6 * (10**curve.log_a / cycles) ** (1 / 3)
    assert curve.damage(knee * np.array([0.5, 2])) * cycles == pytest.approx([0.5**5, 2**3], rel=1e-2)


def test_the_thickness_effect_follows_the_edition():
    walls, scf = np.array([0.01, 0.064, 0.064]), np.array([3, 3, 11])
    assert t_curve(2012, "air").thickness_factor(walls, scf) == pytest.approx([1, 2**0.25, 2**0.3])
    assert t_curve(2016, "air").thickness_factor(walls, scf) == pytest.approx([1, 4**0.25, 4**0.25])


def sea_damage(curve, square, significant=(2.0,)):
    """Of one cycle, where the stress's variance in waves of a height is ``square(height)``, in MPa2, in every sea."""
    spots = SimpleNamespace(by_curve=lambda damage, values: damage(curve, values))
    levels, ones = height_levels(np.array(significant)), np.ones(len(significant))
    moments = (Moments(*[1e12 * square(level) * ones] * 2, ones) for level in levels)
    return rayleigh_damage(spots, levels, moments, np.array(significant)).whole / YEAR


@pytest.mark.parametrize("deviation", [2.0, 25.0, 90.0])
def test_the_damage_of_a_linear_stress_is_the_narrow_band_closed_form(deviation):
    closed = (2 * 2**0.5 * deviation) ** 3 * gamma(2.5) / 10**12.03
    assert sea_damage(t_curve(2016, "free-corrosion"), lambda _: deviation**2) / closed == pytest.approx(1, rel=1e-4)
    curve = t_curve(2016, "cathodic")
    mean = quad(lambda a: a * np.exp(-a * a / 2) * curve.damage(2e6 * a * deviation), 0, 12, epsabs=0, limit=200)[0]
    assert sea_damage(curve, lambda _: deviation**2) / mean == pytest.approx(1, rel=5e-3)


@pytest.mark.parametrize("slope", [3, 5])
def test_the_damage_of_pure_drag_is_its_closed_form(slope):
    """The range is H2 in a sea of Hs = 2 m, and Rayleigh's law gives H^2m a mean of m! (Hs2 / 2)^m."""
    curve, significant = SnCurve.of(Curve(m=slope, log_a=12, thickness_exponent=0)), np.array([0.5, 2.0, 7.0])
    closed = gamma(slope + 1) * (significant**2 / 2) ** slope * (2 / significant) ** slope / 1e12
    assert sea_damage(curve, lambda height: (height / 2) ** 2, significant) / closed == pytest.approx(1, rel=0.01)


def test_efthymiou_at_a_plain_joint():
    """Model-derived, term by term from the printed formulas, at beta = tau = 0.5, gamma = 12.5 and alpha = 20."""
    square = efthymiou.JointShape(*np.array([[0.5], [12.5], [0.5], [20.0], [90.0]]))
    assert efthymiou.y_axial(square, 0.5).ravel() == pytest.approx([2.789, 6.466, 2.661, 6.655], rel=1e-3)
    assert efthymiou.x_axial(square, 0.5).ravel() == pytest.approx([1.539, 9.830, 2.461, 8.040], rel=1e-3)
    assert efthymiou.in_plane(square).ravel() == pytest.approx([2.130, 2.461], rel=1e-3)
    assert efthymiou.out_of_plane(square).ravel() == pytest.approx([4.902, 4.774], rel=1e-3)
    leaning = square._replace(theta=np.array([45.0]))
    assert efthymiou.k_axial(leaning, leaning, np.array([0.1])).ravel() == pytest.approx([2.538, 2.426], rel=1e-3)


def test_a_k_joint_with_a_wide_gap_bends_as_two_y_joints():
    shape = efthymiou.JointShape(*np.array([[0.5, 0.4], [14, 14], [0.5, 0.6], [20, 20], [45, 60.0]]))
    pairs, central = (np.array([0, 1]), np.array([1, 0])), np.zeros(2, bool)
    assert efthymiou.k_out_of_plane(shape, *pairs, np.full(2, 20.0), central) == pytest.approx(
        efthymiou.out_of_plane(shape)
    )
    assert (efthymiou.k_out_of_plane(shape, *pairs, np.full(2, 0.1), central) > efthymiou.out_of_plane(shape)).all()


@pytest.mark.parametrize("beta", [(0.5, 0.4, 0.6), (0.3, 0.9, 0.3)])
def test_a_kt_joint_bends_as_table_b4_gives(beta):
    """The chord's saddles, term by term from the printed formulas."""
    b, sine, gaps = np.array(beta), np.sin(np.radians([45, 90, 45])), {(0, 1): 0.05, (1, 2): 0.1}
    gaps[0, 2] = 0.15 + b[1]
    gaps |= {pair[::-1]: gap for pair, gap in gaps.items()}
    alone, expected = 20 * 0.5 * b * (1.7 - 1.05 * b**3) * sine**1.6, []
    for one in range(3):
        own, added = alone[one], 0.0
        for two in {0, 1, 2} - {one}:
            x = 1 + gaps[one, two] * sine[one] / b[one]
            own *= (1 - 0.08 * (b[two] * 20) ** 0.5 * np.exp(-0.8 * x)) ** ((b[two] / b[1]) ** 2 if one == 1 else 1)
            kept = 1 - 0.08 * (b[one] * 20) ** 0.5 * np.exp(-0.8 * x)
            added += alone[two] * kept * 2.05 * b.max() ** 0.5 * np.exp(-1.3 * x)
        expected.append(own + added)
    shape = efthymiou.JointShape(b, *np.full((3, 3), [[20], [0.5], [20]]), np.array([45, 90, 45.0]))
    pairs = *np.array(list(gaps)).T, np.array(list(gaps.values())), np.array([False, True, False])
    assert efthymiou.k_out_of_plane(shape, *pairs)[0] == pytest.approx(expected)
