"""A block on the slipway and on tow. VSN 51.3-85 Appendix 4."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.situations.block import moved, rotation, steadied
from fopfem.loads.situations.flotation import FloatingBody, root
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn import erection as rule
from fopfem.loads.vsn.flow import drag_coefficient, inertia_coefficient
from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError
from fopfem.models.geometry import rigid_arm
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Current
from fopfem.models.schema.site import Morison, Site
from fopfem.models.schema.situation import Launch, Tow

OWN_WEIGHT = 1.05
"""Table 2, row 1a. It multiplies the weight less the buoyancy, by note 1."""
POSITIONS = {"dry": 0.0, "wet1": 0.25, "wet2": 0.5, "wet3": 0.75, "lift_off": 1.0}
"""Shares of the way from first touching the water to floating the bow."""
FAR_TURN = 10.0


def on_ways(block: Model, site: Site | None, launch: Launch, log: Log) -> Model:
    """The block keeps its place and the water rises, which is the same as sliding down straight ways."""
    calculation = CalculationRecord(RULES, log, ("situation", "launch"))
    body = FloatingBody.of(block, site, calculation)
    names = [*launch.stern.nodes, *launch.bow.nodes]
    points = body.mesh.points[[body.mesh.node(name, calculation.item) for name in names]]
    stern, bow = points[:2].mean(axis=0), points[2:].mean(axis=0)
    if len(set(names)) < 4 or np.linalg.matrix_rank(points[:, :2] - points[0, :2], tol=1e-3) < 2:
        raise calculation.error(
            "the cradles' nodes do not span an area in plan", "Give two ways, and turn the block onto them"
        )
    span = float(np.linalg.norm((bow - stern)[:2]))
    ahead = (bow - stern)[:2] / span
    fall = math.degrees(math.atan2(stern[2] - bow[2], span))
    if fall < 0 or abs(fall - launch.slope) > 1:
        calculation.warn(
            Message(
                "the cradles' nodes fall by {fall:.3g} degrees toward the bow, and the ways by {slope:g}. Check the "
                "turn, unless the cradles differ in height",
                fall=fall,
                slope=launch.slope,
            )
        )
    weight = body.weight
    arm = float((body.centre - stern)[:2] @ ahead)
    if not 0 < arm < span:
        raise calculation.error("the centre of gravity is not between the cradles", "Move a cradle")

    def buoyed(level: float) -> tuple[float, float]:
        """The buoyancy, and its level distance ahead of the stern's pivot."""
        force, about_x, about_y = body.lift(level)
        return force, arm + ((about_x * ahead[1] - about_y * ahead[0]) / force if force else 0.0)

    def margin(level: float, pivot: float = 0.0) -> float:
        force, place = buoyed(level)
        return rule.tipping_margin(weight, arm - pivot, force, place - pivot)

    low, high = body.extent
    if margin(high) <= 0:
        raise calculation.error(
            "the bow never floats up, however deep it goes", "Seal flooded members, or add pontoons"
        )
    afloat = root(margin, low, high)
    if buoyed(afloat)[0] > weight:
        raise calculation.error("the stern floats up before the bow", "Turn the block bow down, or add pontoons there")
    calculation.given("beta", launch.slope, "deg", "slope of the ways")
    calculation.given("l_1", launch.stern.length, "m", "length of the stern's cradle")
    calculation.given("l_2", launch.bow.length, "m", "length of the bow's cradle")
    calculation.describe("D_c", weight, "N", "weight of the block", "from the model")
    levels = {name: low + share * (afloat - low) for name, share in POSITIONS.items()}
    for name, level in levels.items():
        _record_position(name, weight, arm, *buoyed(level), span, launch, calculation)
    last = bow[2] + launch.threshold_depth
    calculation.describe(
        "depth",
        afloat - bow[2],
        "m",
        "of the bow's nodes as it floats up",
        "where the moments balance",
        "Appendix 4 (6)",
    )
    if afloat <= last:
        calculation.governs(Message("the bow floats up on the ways"))
    else:
        calculation.governs(Message("the bow leaves the ways before it floats up"))
        # The threshold's place ahead of the stern's pivot, as the block runs on.
        places = [
            (level, span - (level - last) / math.tan(math.radians(launch.slope)))
            for level in np.linspace(last, afloat, 21)
        ]
        least = min(margin(level, place) for level, place in places)
        calculation.describe(
            "M_5",
            least,
            "N m",
            "least margin against tipping over the threshold",
            "buoyancy less weight",
            "Appendix 4 (5)",
        )
        log.cover(
            "afloat", "missing", Message("the bow leaves the ways before it floats up. Lengthen them, or add buoyancy")
        )
        outcome = (
            Message("The block tips over the threshold") if least < 0 else Message("The block rests on the threshold")
        )
        calculation.warn(
            Message(
                "the bow leaves the ways {depth:.3g} m of depth before it floats up, and the cases keep it on its "
                "cradle. {outcome} ({rules} Appendix 4 (5)). Lengthen the ways, or add buoyancy",
                depth=afloat - last,
                outcome=outcome,
                rules=RULES,
            )
        )
    _cover_floating_off(body, ahead, launch.slope, calculation)
    log.record(calculation.working(Message("Launch"), "Appendix 4, 1"))
    level_motions = rigid_arm(points - stern)[:, :3][:, :, [0, 1, 5]]
    held = steadied(names, level_motions, (0, 1))
    return block.model_copy(
        update={
            "site": body.site_at(afloat),
            "supports": {name: (*held.get(name, ()), "uz") for name in names},
            "load_cases": {
                name: LoadCase(self_weight=True, buoyancy=True, water_level=z) for name, z in levels.items()
            },
            "combinations": {f"launch_{name}": {name: OWN_WEIGHT} for name in levels},
        }
    )


def _cover_floating_off(body: FloatingBody, ahead: Array, slope: float, calculation: CalculationRecord) -> None:
    """Whether the block floats level once it has left the ways."""
    toward_bow = rotation((0.0, 0.0, math.degrees(math.atan2(ahead[1], ahead[0]))))
    level = body.turned(rotation((0.0, -slope, 0.0)) @ toward_bow.T)
    trial = calculation.fresh()
    try:
        turn, _ = level.floating(trial)
    except FopfemError as error:
        problem = Message("once launched, {problem}", problem=error.problem)
    else:
        tilt = math.degrees(math.acos(np.clip(turn[2, 2], -1.0, 1.0)))
        if tilt <= FAR_TURN:
            calculation.log.cover("afloat", "checked", _floats(level, trial))
            return
        problem = Message(
            "once launched, the block turns {tilt:.0f} degrees from level, over {limit:g}", tilt=tilt, limit=FAR_TURN
        )
    calculation.warn(Message("{problem}. Add buoyancy, or move it", problem=problem))
    calculation.log.cover("afloat", "missing", problem)


def _floats(body: FloatingBody, calculation: CalculationRecord) -> Message:
    height = calculation["GM"]
    reserve = 100 * (body.lift(body.extent[1])[0] / body.weight - 1)
    return Message(
        "in still water the least metacentric height is {height:.3g} m, and the reserve of buoyancy {reserve:.0f} %",
        height=height,
        reserve=reserve,
    )


def _record_position(
    name: str,
    weight: float,
    arm: float,
    lift: float,
    place: float,
    span: float,
    launch: Launch,
    calculation: CalculationRecord,
) -> None:
    calculation.describe(f"Delta, {name}", lift, "N", "buoyancy", "from the model")
    load = calculation.compute(rule.way_load, f"P, {name}")
    if name == "lift_off":
        calculation.compute(rule.pivot_pressure, f"q, {name}")
        return
    along = 1 / math.cos(math.radians(launch.slope))
    offset = (weight * arm - lift * place) / (weight - lift)
    pressure = rule.way_pressure(load, along * offset, along * span, launch.stern.length, launch.bow.length)
    calculation.describe(
        f"q, {name}",
        pressure,
        "N/m",
        "greatest load on a way",
        "P / l + M / W, or by the lever rule where that gives tension",
        "Appendix 4 (3), (4)",
    )


def on_tow(block: Model, site: Site | None, tow: Tow, log: Log) -> Model:
    """The block floats at z = 0. Its loads balance, so the six supports that steady it carry nothing."""
    calculation = CalculationRecord(RULES, log, ("situation", "tow"))
    if tow.wave and tow.wave.theory == "vsn":
        raise calculation.error(
            "a vsn wave is for a fixed platform, and takes only the current along its ray", "Use theory: airy"
        )
    body = FloatingBody.of(block, site, calculation)
    assert site
    calculation.describe("D_c", body.weight, "N", "weight of the block", "from the model")
    turn, level = body.floating(calculation)
    body = body.turned(turn)
    block = moved(block, turn, -level)
    draught = calculation.describe(
        "T", level - body.extent[0], "m", "draught, with the radius of the widest member", "from the model"
    )
    if draught >= site.depth:
        raise calculation.error(
            f"the block draws {draught:.3g} m, and the water is {site.depth:g} m deep", "Turn it, or check the site"
        )
    tilt = calculation.describe(
        "tilt", math.degrees(math.acos(min(turn[2, 2], 1.0))), "deg", "heel and trim together", "from the model"
    )
    if tilt > FAR_TURN:
        problem = Message(
            "the block floats {tilt:.0f} degrees from the attitude given, over {limit:g}. Check its buoyancy",
            tilt=tilt,
            limit=FAR_TURN,
        )
        calculation.warn(problem)
        log.cover("afloat", "missing", problem)
    else:
        log.cover("afloat", "checked", _floats(body, calculation))
    speed = calculation.given("v", tow.speed, "m/s", "speed of the tow")
    speed += calculation.given("u", tow.current, "m/s", "current against it")
    calculation.assume(
        Message("the block takes no wind, though {rules} 3.6.6 recommends 7.5 to 9.8 m/s on tow", rules=RULES)
    )
    calculation.governs(Message("still water, and with the drag and the waves added"))
    log.record(calculation.working(Message("Tow"), "Appendix 4, 2"))
    smooth = site.morison or Morison()
    morison = Morison(
        cd=drag_coefficient(fouled=False) if smooth.cd is None else smooth.cd,
        cm=inertia_coefficient() if smooth.cm is None else smooth.cm,
    )
    cases = {"still_water": LoadCase(self_weight=True, buoyancy=True)}
    headings = tow.headings if tow.wave else (180.0,)
    for heading in headings if tow.wave or speed else ():
        flow = Current(speed=speed, angle=180 - heading) if speed else None
        cases[f"sea_{heading:g}"] = LoadCase(wave=tow.wave, current=flow, headings=(heading,), towed_by=tow.nodes)
    combinations = {
        f"tow{name.removeprefix('sea')}": {"still_water": OWN_WEIGHT, name: 1.0} for name in list(cases)[1:]
    }
    return block.model_copy(
        update={
            "site": Site(water_depth=site.depth, water_density=site.water_density, morison=morison),
            "supports": _six_supports(block, body.mesh.members.nodes[body.mesh.members.structural], calculation),
            "load_cases": cases,
            "combinations": {"afloat": {"still_water": OWN_WEIGHT}} | combinations,
        }
    )


def _six_supports(block: Model, ends: Array, calculation: CalculationRecord) -> dict[str, tuple[str, ...]]:
    """Translations of far-flung nodes that follow no other."""
    followers = {
        node for others in block.rigid_links.values() for name in others for node in block.node_sets.get(name, (name,))
    }
    names = np.array(list(block.nodes))[np.unique(ends)].tolist()
    names = [name for name in names if name not in followers | set(block.guides) | set(block.couplings)]
    points = np.array([block.nodes[name] for name in names])
    supports = steadied(names, rigid_arm(points - points.mean(axis=0))[:, :3], (0, 1, 2))
    if not supports:
        raise calculation.error("the block's nodes lie in one line, so it can roll", "Model its width")
    return supports
