"""The strengths, service factors and crack limits of one kind of concrete element, by symbol."""

from dataclasses import dataclass
from math import cos, pi, radians, sin, sqrt

import numpy as np

from fopfem.models.concrete import FOP, MPA, TABLE_NAMES, by_class, frost_factor, modulus, tabled
from fopfem.models.log import Log, Step, Working
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import (
    Concrete,
    Connectors,
    Core,
    Links,
    Plates,
    Rebar,
    RingRebar,
    ShellRebar,
    Stirrups,
)

FOP_BARS = {"A-I": (225, 175, 205_000), "A-II": (280, 225, 205_000), "A-III": (355, 285, 200_000)}
"""RS FOP II Table 3.2.4.2.3: Rs, Rsw and E in MPa."""
RULES_BARS = {"A-I": (235, 235, 210_000), "A-II": (295, 295, 210_000), "A-III": (390, 390, 200_000)}
"""RS Concrete I Table 2.2.2, by II 1.2.5."""
FOP_WIDTHS = {"underwater": (0.10, 0.15), "ice": (0.0, 0.10), "above": (0.15, 0.20), "internal": (0.20, 0.20)}
"""RS FOP II Table 3.2.7.8, in mm: on the sea's side and inside. Under a plate it is 0.25."""
RULES_WIDTHS = {"underwater": (0.10, 0.15, 0.08), "above": (0.08, 0.15, 0.07), "internal": (0.20, 0.20, 0.15)}
"""RS Concrete II Table 2.1.12, in mm: on a wetted face, on a dry one, and with no compression zone."""
SAFETY = {"k": ((1.6, 1.4, 1.2), (1.4, 1.3, 1.2)), "k_1": ((2.3, 2.0, 1.8), (2.1, 1.9, 1.7))}
"""RS Concrete II Table 1.1.9.4, overall and local: constant, random and emergency loads."""
PRESTRESSED = {"k": ((1.8, 1.7, 1.5), (1.7, 1.5, 1.3)), "k_cr": ((1.25, 1.2, 0.0), (1.15, 1.1, 0.0))}
"""RS Concrete III Table 2.3. Cracking is not rated under emergency loads."""
ETA_0 = {"A-I": 0.44, "A-II": 0.32, "A-III": 0.28}
ETA_C = {None: 1.0, "dressed": 1.0, "undressed": 0.8, "long_pad": 0.8, "short_pad": 0.6, "straps": 0.55}
MOST_COMPRESSED = 400 * MPA
LEAST_PRODUCT = 0.45


@dataclass(frozen=True)
class ElementClass:
    """What elements that are checked alike have in common. Pairs are for the two faces."""

    code: str
    concrete: Concrete
    bars: Rebar | RingRebar | ShellRebar
    zone: str
    sea: tuple[bool, bool]  # the face is outside
    wet: tuple[bool, bool]  # it is outside, or in a ballast compartment
    local: bool
    prestressed: bool
    gradient: float = 0.0  # head of water over thickness, rounded up to a column of RS FOP II Table 3.2.4.1.5.3

    @property
    def plates(self) -> Plates | None:
        return self.bars.plates if isinstance(self.bars, ShellRebar) else None

    @property
    def core(self) -> Core | None:
        return self.bars.core if isinstance(self.bars, Rebar) else None

    @property
    def links(self) -> Links | Stirrups | None:
        return self.bars.links if isinstance(self.bars, ShellRebar) else self.bars.stirrups

    def plate(self, face: int) -> float:
        return (self.plates.front, self.plates.back)[face] if self.plates else 0.0


def strengths(element: ElementClass, face: int) -> dict[str, float]:
    concrete, bars, links = element.concrete, element.bars, element.links
    table = FOP_BARS if element.code == FOP else RULES_BARS
    link_class = (links and links.bar_class) or bars.bar_class
    values = {key + "_0": tabled(element.code, key, concrete.number) for key in ("Rb", "Rbt")}
    values |= {"Rs_0": MPA * table[bars.bar_class][0], "Rsw_0": MPA * table[link_class][1]}
    values |= {"Es": MPA * table[bars.bar_class][2], "plain": bars.bar_class == "A-I"}
    values["nu"] = values["Es"] / modulus(element.code, concrete)
    values["saturated"] = any(element.wet) or concrete.frost == "saturated"
    values |= (_fop if element.code == FOP else _rules)(element, face, link_class, values)
    if element.plate(face):
        values["Rs_0"] = min(values["Rs_0"], values["Rp"])
    connectors = element.plates.connectors if element.plates else None
    values["T_c"] = connector_strength(connectors, values["Rb"]) if connectors else 0.0
    values["s_c"], values["F_c"] = (connectors.spacing, connectors.area or 0.0) if connectors else (0.0, 0.0)
    if bars.crack_free or (element.prestressed and element.code != FOP):
        values["w_a"] = 0.0
    return values


def _frost_and_lifts(element: ElementClass) -> tuple[float, float]:
    """The service factors of both rule sets on compression and on tension."""
    both = frost_factor(element.code, element.concrete) * element.concrete.service_factor
    return both * (0.85 if element.concrete.tall_lifts else 1.0), both


def _fop(element: ElementClass, face: int, link_class: str, base: dict[str, float]) -> dict[str, float]:
    number, plates, links = element.concrete.number, element.plates, element.links
    g_b, g_bt = ((1.0 if plates else 1.1) * factor for factor in _frost_and_lifts(element))
    g_s = 1.0 if plates else 1.05
    thin = link_class == "A-III" and links is not None and links.diameter < element.bars.diameter / 3
    Rsw = 255 * MPA if thin else base["Rsw_0"]
    bond = 0.0 if plates is None else plates.strength * (0.9 if plates.connectors else 0.7 if plates.ribbed else 0.5)
    return {
        "Rb": max(g_b, LEAST_PRODUCT) * base["Rb_0"],
        "Rbt": max(g_bt, LEAST_PRODUCT) * base["Rbt_0"],
        "Rb_T": max(g_b, LEAST_PRODUCT) * tabled(FOP, "Rb", min(number, 30)),
        "Rbt2": tabled(FOP, "Rbt2", number),
        "g_b": g_b,
        "g_bt": g_bt,
        "Rs": g_s * base["Rs_0"],
        "Rsw": g_s * Rsw,
        "Rsw_0": Rsw,
        "Rp": min(bond, MOST_COMPRESSED),
        "xi_R": ((0.6, 0.5), (0.65, 0.6))[element.bars.bar_class == "A-I"][number > 30],
        "n_s": base["nu"],
        "n_e": by_class((23, 18, 10, 8, 5), number),
        "w_a": (0.25 if element.plate(face) else FOP_WIDTHS[element.zone][not element.sea[face]]) / 1000,
        "rho_min": 0.004,
    }


def _rules(element: ElementClass, face: int, link_class: str, base: dict[str, float]) -> dict[str, float]:
    concrete, bars, plates, core = element.concrete, element.bars, element.plates, element.core
    g_b, g_bt = _frost_and_lifts(element)
    dry = 0.9 if concrete.dry_air else 1.0
    Rb = max(dry * g_b, LEAST_PRODUCT) * base["Rb_0"]
    Rp = 0.0
    xi_R = 0.6 if concrete.number == 30 else 0.5
    if plates:
        Rp = plates.strength * (0.9 if plates.connectors else 0.6)
    if core:
        Rp, xi_0 = 0.9 * core.strength - Rb, 0.85 - 0.008 * Rb / MPA
        xi_R = xi_0 / (1 + max(base["Rs_0"], 0.9 * core.strength) / MOST_COMPRESSED * (1 - 0.9 * xi_0))
    row = {"ice": "above", "internal": "underwater" if any(element.wet) else "internal"}.get(element.zone, element.zone)
    return {
        "Rb": Rb,
        "Rbt": max(dry * g_bt, LEAST_PRODUCT) * base["Rbt_0"],
        "Rb_c": Rb * min(tabled(element.code, "Rb", 40) / base["Rb_0"], 1),
        "g_b": g_b,
        "g_bt": g_bt,
        "Rs": base["Rs_0"],
        "Rsw": base["Rsw_0"],
        "Rp": Rp,
        "xi_R": xi_R,
        "n_s": base["nu"] / (0.4 if plates or core else 1),
        "n_e": by_class((18, 12, 8, 5), concrete.number),
        "core": 0.9 * core.strength * core.h * core.tw if core else 0.0,
        "light": concrete.weight == "light",
        "prestressed": element.prestressed,
        "local": element.local,
        "eta_0": ETA_0[bars.bar_class],
        "eta_0w": ETA_0[link_class] * _size_factor((element.links or bars).diameter),
        "eta_s": _size_factor(bars.diameter),
        "eta_c": ETA_C[bars.welds],
        "C_r": by_class((0.055, 0.044, 0.030), concrete.number) if concrete.number <= 50 else 0.0,
        "sigma_bg": 20 * MPA * (concrete.kept_wet and element.zone == "underwater" and not plates and not core),
        "w_a": RULES_WIDTHS[row][not element.wet[face]] / 1000,
        "w_t": RULES_WIDTHS[row][2] / 1000,
        "rho_min": 0.005,
    }


def _size_factor(diameter: float) -> float:
    """RS Concrete II Table 2.1.6-2, which runs on at its slope beyond 30 mm."""
    return float(np.interp(diameter, (0.02, 0.08), (1.0, 0.4)))


def connector_strength(connectors: Connectors, Rb: float) -> float:
    """RS FOP II 3.2.6.5.7 and 3.2.6.5.8, which are in cm, MPa and kN. RS Concrete II 2.2.8 has the same forms."""
    d = connectors.diameter or 0.0
    length = connectors.length or 0.0
    bearing = 1e7 * sqrt(10 * Rb / MPA)
    if connectors.type == "channel":
        return 0.55 * ((connectors.flange or 0.0) + 0.5 * (connectors.web or 0.0)) * length * bearing
    steel = (connectors.strength or 0.0) * d**2
    if connectors.type == "stud":
        return min((0.24 * length if length <= 4.2 * d else d) * d * bearing, 0.63 * steel)
    if connectors.type == "inclined":  # RS Concrete II (2.2.8.1-3): the bar's pull, and its bearing as a long stud
        angle = radians(connectors.angle or 0.0)
        return pi / 4 * steel * cos(angle) + min(d**2 * bearing, 0.63 * steel) * sin(angle)
    return 1.6 * Rb * (connectors.area or 0.0)


def record_strengths(element: ElementClass, material: str, log: Log) -> None:
    values = strengths(element, 0)
    concrete = element.concrete
    steps = []
    for symbol, meaning in (
        ("Rb", Message("concrete in compression, as tabled")),
        ("Rbt", Message("concrete in tension, as tabled")),
    ):
        in_table = values[f"{symbol}_0"]
        steps.append(Step(f"{symbol}_0", in_table, "Pa", meaning))
        steps.append(Step(f"g_{symbol}", values[symbol] / in_table, "", Message("product of its service factors")))
    steps.append(Step("Rs", values["Rs"], "Pa", Message("bars")))
    if values["Rp"]:
        steps.append(Step("Rp", values["Rp"], "Pa", Message("plates or core")))
    title = Message(
        "Strengths of '{material}', {strength_class} with {bar_class} bars",
        material=material,
        strength_class=concrete.strength_class,
        bar_class=element.bars.bar_class,
    )
    log.record(Working(title, TABLE_NAMES[element.code], tuple(steps)))
    conditions = ["frost", "tall_lifts"] if element.code == FOP else ["frost", "tall_lifts", "dry_air"]
    keys = ", ".join(key for key in conditions if key not in concrete.model_fields_set)
    if keys:
        log.assume(
            Message(
                "materials.{material}: a service factor is 1 where its condition is not stated: {keys}",
                material=material,
                keys=keys,
            )
        )
