"""The loads on a base, its kern and its effective area. Symbols are in SI, along the base's axes u and v."""

from math import acos, cos, hypot, inf, pi, sin, sqrt

from fopfem.postproc.checks.engine.rule_set import RuleSet

GIVEN = RuleSet()
for _symbol, _unit, _meaning in (
    ("N", "N", "downward force on the soil"),
    ("H", "N", "horizontal force on the soil"),
    ("T", "N m", "torque about the upright axis"),
    ("M_u", "N m", "moment that moves the resultant along u, at the slab"),
    ("M_v", "N m", "moment that moves the resultant along v, at the slab"),
    ("M_tu", "N m", "moment that moves the resultant along u, at the skirts' tips"),
    ("M_tv", "N m", "moment that moves the resultant along v, at the skirts' tips"),
    ("alpha", "rad", "direction of the resultant from the centre, from u"),
    ("A", "m2", "area of the base"),
    ("I_uu", "m4", "integral of u^2 over the base"),
    ("I_vv", "m4", "integral of v^2 over the base"),
    ("u_toe", "m", "u of the corner that is pressed most"),
    ("v_toe", "m", "v of the corner that is pressed most"),
    ("u_heel", "m", "u of the corner that is pressed least"),
    ("v_heel", "m", "v of the corner that is pressed least"),
    ("D", "m", "depth to which skirts enclose the base"),
    ("W", "m", "least width of the base"),
):
    GIVEN.given(_symbol, _unit, _meaning)


@GIVEN.step("e", "m")
def eccentricity(M_u: float, M_v: float, N: float) -> float:
    """RS FOP II 4.2.1.4.2: eccentricity of the resultant at the slab."""
    return hypot(M_u, M_v) / N if N > 0 else inf


@GIVEN.step("e_ult", "m")
def kern(A: float, alpha: float, u_heel: float, v_heel: float, I_uu: float, I_vv: float) -> float:
    """RS FOP II 4.2.1.4.1: the edge of the kern in that direction, which is B/6 along a rectangle's side."""
    return -1 / (A * (cos(alpha) * u_heel / I_uu + sin(alpha) * v_heel / I_vv))


@GIVEN.step("p_edge", "Pa")
def edge_pressure(
    N: float, A: float, M_u: float, M_v: float, u_toe: float, v_toe: float, I_uu: float, I_vv: float
) -> float:
    """RS FOP II 3.1.2.5.1: greatest pressure by the formula of eccentric compression."""
    return max(N / A + M_u * u_toe / I_uu + M_v * v_toe / I_vv, 0)


CIRCLE, RECTANGLE = RuleSet(GIVEN), RuleSet(GIVEN)


@CIRCLE.step("R", "m")
def radius(A: float) -> float:
    """Radius of the circle of the same area."""
    return sqrt(A / pi)


@CIRCLE.step("e_t", "m")
def tip_eccentricity(M_tu: float, M_tv: float, N: float, R: float) -> float:
    """API RP 2GEO: eccentricity at the skirts' tips, within the base."""
    return min(hypot(M_tu, M_tv) / N, R) if N > 0 else R


@CIRCLE.step("A_eff", "m2")
def lens_area(R: float, e_t: float) -> float:
    """API RP 2GEO: effective area of a circle."""
    return max(2 * (R**2 * acos(e_t / R) - e_t * sqrt(R**2 - e_t**2)), 0)


@CIRCLE.step("L_eff", "m")
def lens_length(A_eff: float, R: float, e_t: float) -> float:
    """API RP 2GEO: effective length."""
    return sqrt(A_eff * sqrt((R + e_t) / (R - e_t))) if A_eff > 0 else 0


@RECTANGLE.step("L", "m")
def length(A: float, I_uu: float, I_vv: float) -> float:
    """Length of the rectangle with the same area and ratio of second moments."""
    return sqrt(A * sqrt(I_uu / I_vv))


@RECTANGLE.step("L_u", "m")
def length_left(L: float, M_tu: float, N: float) -> float:
    """API RP 2GEO: what the eccentricity at the skirts' tips leaves of the length."""
    return max(L - 2 * abs(M_tu) / N, 0) if N > 0 else 0


@RECTANGLE.step("L_v", "m")
def width_left(A: float, L: float, M_tv: float, N: float) -> float:
    """API RP 2GEO: what it leaves of the width."""
    return max(A / L - 2 * abs(M_tv) / N, 0) if N > 0 else 0


@RECTANGLE.step("A_eff", "m2")
def area_left(L_u: float, L_v: float) -> float:
    """API RP 2GEO: effective area of a rectangle."""
    return L_u * L_v


@RECTANGLE.step("L_eff", "m")
def longer_side(L_u: float, L_v: float) -> float:
    """API RP 2GEO: effective length."""
    return max(L_u, L_v)
