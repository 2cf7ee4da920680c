"""The names in a results file of format 2, with their units and axes.

Each line is ``field=("name in the file", entry)``. A field may be renamed in Python, but a name in the file is a
promise: changing one, or its meaning, needs a new format and a migration. To store a new field, add its line. Give
the field a default too, which files without it will take.
"""

from functools import partial
from operator import attrgetter

from fopfem.loads.vortex_shedding import Shedding
from fopfem.models.footing import Base
from fopfem.models.limit_states import LimitState
from fopfem.models.load_arrays import MemberLoads
from fopfem.models.log import Log, Step, Working
from fopfem.models.mesh import Members, Mesh
from fopfem.models.piles import Piles, PileSections
from fopfem.models.shell_loads import ShellLoads
from fopfem.models.shells import Shells
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Rule, Unchecked
from fopfem.postproc.fatigue.lives import Condition, FatigueLives
from fopfem.postproc.history.facts import HistoryFacts
from fopfem.postproc.mass import Mass
from fopfem.postproc.reinforcement import Reinforcement
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.arrays import BulkValues, PackedValues, RoundedValues, Values
from fopfem.postproc.store.check_tables import OF_THE_RULE, OF_THE_STEPS, CheckTables
from fopfem.postproc.store.entries import Column, Derived, Named, Numbered, Pairs, Record, Scalar, Table, Text
from fopfem.postproc.store.messages import StoredArgument, StoredMessage
from fopfem.postproc.store.policy import (
    drawn_lines_plan,
    member_loads_plan,
    outright,
    pile_lines_plan,
)
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.analyses.modal import Modes
from fopfem.solvers.analyses.spectrum import PeakRule
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.linear import LinearPiles
from fopfem.solvers.foundations.piles.solution import PileCapacity, PileLayer, PileSolution, SecantPiles
from fopfem.solvers.foundations.slab import SlabSprings
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.definition import CaseDefinition, SpectrumTerm, Term
from fopfem.solvers.response.step_results import StepResults


def components(labels: str, units: str) -> dict[str, str]:
    return dict.fromkeys(labels.split(), units)


def xyz(units: str) -> dict[str, str]:
    return components("x y z", units)


Real, Index = partial(Scalar, float), partial(Values, None)
TEXT, TEXTS, FLAG, INTEGER = Text(), Column(Text()), Scalar(bool), Scalar(int)

TRANSLATION = components("ux uy uz", "m")
MOTION = TRANSLATION | components("rx ry rz", "rad")
FORCES = components("Fx Fy Fz", "N") | components("Mx My Mz", "N m")
SECTION_FORCES = components("N Vy Vz", "N") | components("T My Mz", "N m")
SHELL_FORCES = components("Nx Ny Nxy", "N/m") | components("Mx My Mxy", "N m/m") | components("Qx Qy", "N/m")
SECTION = {"A": "m2"} | components("Iy Iz Iyz J", "m4") | components("Asy Asz hollow", "m2") | {"width": "m"}
SPRINGS = components("ux uy uz", "N/m") | components("rx ry rz", "N m/rad")
STIFFNESS = "N or N m, per m or rad"

MEMBERS = Record(
    Members,
    names=("names", TEXTS),
    nodes=("nodes", Index("member end")),
    ends=("ends", Values(xyz("m"), "member end component")),
    axes=("axes", Values(xyz("1"), "member axis component")),
    length=("length", Values("m", "member")),
    released=("released", Index("member end_and_direction")),
    structural=("structural", Index("member")),
    enclosed=("enclosed", Index("member")),
    E=("E", Values("Pa", "member")),
    G=("G", Values("Pa", "member")),
    density=("density", Values("kg/m3", "member")),
    properties=("section", Values(SECTION, "member component")),
    stated=("section_stated", Index("member component")),
    diameter=("diameter", Values("m", "member end")),
    wall=("wall", Values("m", "member end")),
)
SHELLS = Record(
    Shells,
    names=("names", TEXTS),
    nodes=("nodes", Index("shell corner")),
    corners=("corners", Values(xyz("m"), "shell corner component")),
    axes=("axes", Values(xyz("1"), "shell axis component")),
    area=("area", Values("m2", "shell")),
    thickness=("thickness", Values("m", "shell")),
    material=("material", Index("shell")),
    material_names=("material_names", TEXTS),
    E=("E", Values("Pa", "shell")),
    nu=("nu", Values("1", "shell")),
    density=("density", Values("kg/m3", "shell")),
    expansion=("expansion", Values("1/K", "shell")),
    stiffness_factor=("stiffness_factor", Values(components("membrane bending", "1"), "shell component")),
    groups=("groups", Named(Index("shell_in_group"))),
)
MESH = Record(
    Mesh,
    node_names=("node_names", TEXTS),
    points=("coordinates", Values(xyz("m"), "node component")),
    members=("members", MEMBERS),
    shells=("shells", SHELLS),
    held=("held", Index("node direction")),
    springs=("springs", Values(SPRINGS, "node component")),
    links=("rigid_links", Index("link leader_or_follower")),
    base_point=("base_point", Values(xyz("m"), "component")),
    node_sets=("node_sets", Named(Index("node_in_set"))),
    couplings=("couplings", Index("pair end")),
    guides=("guides", Index("guide end")),
    guide_axes=("guide_axes", Values(xyz("1"), "guide component")),
    cross_sprung=("cross_spring_nodes", Index("spring")),
    cross_springs=("cross_springs", Values(STIFFNESS, "spring force motion")),
    connectors=("connectors", Index("connector end")),
    connector_springs=("connector_springs", Values(STIFFNESS, "connector force motion")),
)
MASS = Record(
    Mass,
    total=("total", Real("kg")),
    centre=("centre", Values(xyz("m"), "component")),
    structure=("structure", Real("kg")),
    lumped=("lumped", Real("kg")),
    growth=("growth", Real("kg")),
    flood=("flood", Real("kg")),
    ballast=("ballast", Real("kg")),
    added=("added", Values(xyz("kg"), "component")),
    from_loads=("from_loads", Real("kg")),
    groups=("groups", Pairs(Real("kg"))),
    piles=("piles", Real("kg")),
)

STEP = Record(
    Step,
    symbol=("symbol", TEXT),
    value=("value", Real("by row, in unit")),
    unit=("unit", TEXT),
    meaning=("meaning", TEXT),
    formula=("formula", TEXT),
    clause=("clause", TEXT),
    description=("description", TEXT),
)
WORKING = Record(
    Working,
    title=("title", TEXT),
    clause=("clause", TEXT),
    inputs=("inputs", Table(STEP)),
    steps=("steps", Table(STEP)),
    branch=("branch", TEXT),
    case=("case", TEXT),
)
LIMIT_STATE = Record(LimitState, name=("name", TEXT), status=("status", TEXT), note=("note", TEXT))
LOG = Record(
    Log,
    warnings=("warnings", Column(TEXT, list)),
    assumptions=("assumptions", Column(TEXT, list)),
    workings=("workings", Table(WORKING, list)),
    covered=("covered", Table(LIMIT_STATE, list)),
)

MEMBER_LOADS = Record(
    MemberLoads,
    member=("member", Index("piece")),
    span=("span", BulkValues("1", "piece end position")),
    force=("force", PackedValues("N or N m", "piece point component position", plan=member_loads_plan)),
    first=("first_component", INTEGER),
)
SHELL_LOADS = Record(
    ShellLoads,
    shell=("shell", Index("piece")),
    corners=("corners", BulkValues(xyz("m"), "piece corner component")),
    shares=("shares", BulkValues("1", "piece point corner")),
    directions=("directions", BulkValues(xyz("1"), "piece direction component")),
    force=("force", BulkValues("N", "piece point direction position")),
)
RESPONSE = Record(
    LoadResponse,
    grid=("grid", Column(INTEGER)),
    displacement=("displacement", RoundedValues(MOTION, "node component position")),
    supported=("reaction_nodes", Index("support")),
    reaction=("reactions", Values(FORCES, "support component position")),
    start_forces=("start_forces", RoundedValues(SECTION_FORCES, "member component position")),
    base=("base_loads", Values(FORCES, "component position")),
    size=("load_size", Real("N")),
    along=("member_loads", Numbered(MEMBER_LOADS)),
    strain=("member_strain", Values({"axial": "1", "ky": "1/m", "kz": "1/m"}, "member component position")),
    shell_strain=("shell_strain", Values({"strain": "1", "gradient": "1/m"}, "shell component position")),
    on_shells=("shell_totals", BulkValues(xyz("N"), "shell component position")),
    tie_forces=("tie_forces", Values(xyz("N"), "tied_node component position")),
    loaded=("loaded_nodes", Index("loaded_node")),
    nodal=("nodal_loads", BulkValues(FORCES, "loaded_node component position")),
    in_shells=("shell_loads", Numbered(SHELL_LOADS)),
)
STEP_RESULTS = Record(
    StepResults,
    **RESPONSE.stored,
    member_lines=("member_lines", RoundedValues(TRANSLATION, "member station component position")),
    shell_forces=("shell_forces", RoundedValues(SHELL_FORCES, "shell corner component position")),
    pile_lines=(
        "pile_lines",
        RoundedValues(MOTION | SECTION_FORCES | components("px py pz", "N/m"), "pile_node component position"),
    ),
)

TERM = Record(
    Term,
    load=("response", TEXT),
    factor=("factor", Real("1")),
    weights=("weights", Values("1", "response_position position")),
    series=("series", BulkValues("1", "position response_position")),
    inertia=("inertia", FLAG),
)
PEAK_RULE = Record(
    PeakRule,
    weights=("weights", Values("1", "direction response_position")),
    correlation=("correlation", Values("1", "response_position other_position")),
    directions=("directions", TEXT),
    others=("other_correlations", Numbered(Values("1", "direction response_position other_position"))),
    headings=("headings", Values("deg", "heading")),
    turned=("turned_weights", Values("1", "direction response_position")),
)
SPECTRUM = Record(
    SpectrumTerm,
    load=("response", TEXT),
    rule=("rule", PEAK_RULE),
    factor=("factor", Real("1")),
    periods=("periods", Values("s", "mode")),
    excitation=("excitation", Values(xyz("kg^0.5"), "mode component")),
)
SPECTRUM.stored["stiffer"] = ("on_stiffer_piles", SPECTRUM)
CASE = Record(
    CaseDefinition,
    Derived("grid", Column(INTEGER), lambda solution, case: case.grid),
    Derived("base_loads", Values(FORCES, "component position"), outright(attrgetter("base"))),
    Derived("reactions", Values(FORCES, "support component position"), outright(attrgetter("reaction"))),
    name=("name", TEXT),
    factors=("factors", Pairs(Real("1"))),
    headings=("headings", Values("deg", "heading")),
    phases=("phases", Values("deg", "phase")),
    times=("times", Values("s", "position")),
    terms=("terms", Table(TERM)),
    spectrum_terms=("spectra", Numbered(SPECTRUM)),
    steps=("steps", STEP_RESULTS),
    residual=("residual", Real("1")),
    second_order=("second_order", FLAG),
    sway_lengths=("sway_lengths", Values(components("y z", "m"), "member component")),
    pile_euler_loads=("pile_euler_loads", Values("N", "pile")),
)

DRAWN_LINES = PackedValues(TRANSLATION, "member station component mode", plan=drawn_lines_plan)
MODES = Record(
    Modes,
    frequencies=("frequencies", Values("Hz", "mode")),
    shapes=("shapes", RoundedValues(MOTION, "node component mode")),
    lines=("member_lines", DRAWN_LINES),
    participation=("participation", Values(xyz("kg^0.5"), "mode component")),
    free_mass=("free_mass", Values(xyz("kg"), "component")),
    divisions=("divisions", Index("member")),
    lifted=("lifted_water", Values("kg^0.5", "mode")),
)
BUCKLING = Record(
    BucklingModes,
    position=("position", INTEGER),
    factors=("factors", Values("1", "mode")),
    shapes=("shapes", RoundedValues(MOTION, "node component mode")),
    lines=("member_lines", DRAWN_LINES),
    places=("places", TEXTS),
)
HISTORY = Record(
    HistoryFacts,
    method=("method", TEXT),
    damping=("damping", Real("1")),
    amplification=("amplification", Pairs(Real("1"))),
    traces=(
        "traces",
        Named(
            BulkValues("m", "position"),
            {"ground": BulkValues(xyz("m/s2"), "position component"), "wind_speed": BulkValues("m/s", "position")},
        ),
    ),
    floors=("floors", TEXTS),
    floor_accelerations=("floor_accelerations", BulkValues(xyz("m/s2"), "position floor component")),
    suite=("suite", TEXT),
)

RULE = Record(
    Rule,
    check=("check", TEXT),
    clause=("clause", TEXT),
    title=("title", TEXT),
    formula=("formula", TEXT),
    steps=("steps", Table(STEP)),
    unit=("unit", TEXT),
    source=("source", TEXT),
)
CHECK_TABLE = Record(
    CheckTable,
    kind=("kind", TEXT),
    case=("case", TEXT),
    reasons=("reasons", Pairs(TEXT)),
    rule=("rule", RULE),
    names=("item_names", TEXTS),
    rows=("item", Index("record")),
    utilisation=("utilisation", Values("1", "record")),
    demand=("demand", Values(OF_THE_RULE, "record")),
    capacity=("capacity", Values(OF_THE_RULE, "record")),
    values=("values", BulkValues(OF_THE_STEPS, "record component")),
    position=("position", Index("record")),
    at=("at", Values("1", "record")),
    parts=("part", TEXTS),
)
BY_RECORD = ("rows", "utilisation", "demand", "capacity", "values", "position", "at", "parts")
UNCHECKED = Record(
    Unchecked,
    kind=("kind", TEXT),
    items=("items", TEXTS),
    reason=("reason", TEXT),
    partly=("partly", FLAG),
    limit_state=("limit_state", TEXT),
)
BARS = Values("m2/m", "shell face bar_direction")
REINFORCEMENT = Record(
    Reinforcement,
    given=("bars_given", BARS),
    strength=("bars_for_strength", BARS),
    cracks=("bars_for_cracks", BARS),
    all=("bars_for_all", BARS),
    given_links=("links_given", Values("m2/m2", "shell")),
    links=("links_needed", Values("m2/m2", "shell")),
    widths=("crack_widths", Named(Values("m", "shell face bar_direction"))),
)
CHECKS = Record(
    Checked,
    Derived("verdict", TEXT, lambda solution, checks: solution.outcome),
    Derived("design_cases", TEXTS, lambda solution, checks: tuple(solution.verdict().cases)),
    tables=("tables", CheckTables(CHECK_TABLE, BY_RECORD)),
    unchecked=("unchecked", Table(UNCHECKED)),
    reinforcement=("reinforcement", REINFORCEMENT),
)

PILE_SECTIONS = Record(
    PileSections,
    diameter=("diameter", Values("m", "pile_node")),
    wall=("wall", Values("m", "pile_node")),
    E=("E", Values("Pa", "pile_node")),
    grout_E=("grout_E", Values("Pa", "pile_node")),
    EA=("EA", Values("N", "pile_node")),
    EI=("EI", Values("N m2", "pile_node")),
    GAs=("GAs", Values("N", "pile_node")),
    GJ=("GJ", Values("N m2", "pile_node")),
    mass=("mass", Values("kg/m", "pile_node")),
    displaced=("displaced_area", Values("m2", "pile_node")),
    segment=("segment", Index("pile_node")),
)
PILE_MESH = Record(
    Piles,
    names=("names", TEXTS),
    head=("head", Index("pile")),
    axes=("axes", Values(xyz("1"), "pile axis component")),
    first=("first_node", Index("pile")),
    distance=("distance", Values("m", "pile_node")),
    depth=("depth", Values("m", "pile_node")),
    points=("coordinates", Values(xyz("m"), "pile_node component")),
    sections=("sections", PILE_SECTIONS),
)
PILE_LAYER = Record(
    PileLayer, top=("top", Real("m")), bottom=("bottom", Real("m")), name=("name", TEXT), curves=("curves", TEXT)
)
PILE_CAPACITY = Record(
    PileCapacity,
    depth=("depth", Values("m", "tip")),
    compression=("compression", Values("N", "tip")),
    tension=("tension", Values("N", "tip")),
    tip=("tip_row", INTEGER),
    method=("method", TEXT),
    at_tip=("at_tip", Pairs(Real("SI, by name"))),
)
LINEAR_PILES = Record(
    LinearPiles,
    stiffness=("stiffness", Values(STIFFNESS, "pile force motion")),
    lines=("unit_lines", Values(MOTION | SECTION_FORCES, "pile_node component head_motion")),
)
SECANTS = Values(xyz("N/m2"), "pile_node component")
SECANT_PILES = Record(SecantPiles, linear=("linear", LINEAR_PILES), soil=("soil", SECANTS), basis=("basis", TEXT))
PILE_LINES = PackedValues(MOTION | SECTION_FORCES, "pile_node component position", plan=pile_lines_plan)
PILES = Record(
    PileSolution,
    piles=("mesh", PILE_MESH),
    layers=("layers", Numbered(Table(PILE_LAYER))),
    lateral=("p_y", Values({"y": "m", "p": "N/m"}, "pile_node point component")),
    shaft=("t_z", Values({"z": "m", "t": "N/m"}, "pile_node point component")),
    tip=("q_z", Values({"z": "m", "Q": "N"}, "pile point component")),
    initial=("initial_stiffness", Values(STIFFNESS, "pile force motion")),
    dynamic=("dynamic", LINEAR_PILES),
    dynamic_soil=("dynamic_soil", SECANTS),
    dynamic_basis=("dynamic_basis", TEXT),
    lines=("lines", Named(PILE_LINES)),
    capacities=("capacities", Named(PILE_CAPACITY)),
    of_loads=("under_responses", Named(SECANT_PILES)),
    of_modes=("under_modes", SECANT_PILES),
)

BASE = Record(
    Base,
    shells=("shells", Index("base_shell")),
    nodes=("nodes", Index("base_node")),
    areas=("areas", Values("m2", "base_node")),
    centre=("centre", Values(xyz("m"), "component")),
    axes=("axes", Values(components("x y", "1"), "axis component")),
    moments=("second_moments", Values(components("u v", "m4"), "component")),
    corners=("corners", Values(components("u v", "m"), "corner component")),
    shape=("shape", TEXT),
    skirts=("skirts", Index("skirt_shell")),
    skirt_depth=("skirt_depth", Real("m")),
)
SLAB_SPRINGS = Record(
    SlabSprings,
    base=("base", BASE),
    arms=("arms", Values("m per m or rad", "base_node translation motion")),
    modulus=("modulus", Values(xyz("N/m3"), "component")),
    stiffness=("stiffness", Values(STIFFNESS, "force motion")),
    seabed=("seabed_node", INTEGER),
)
FOOTING = Record(
    FootingSolution,
    bed=("springs", SLAB_SPRINGS),
    method=("method", TEXT),
    lift_off=("lift_off", FLAG),
    lifted=("lifted_cases", TEXTS),
    unbalanced=("unbalanced_cases", TEXTS),
)

CONDITION = Record(
    Condition,
    name=("name", TEXT),
    route=("route", TEXT),
    heading=("heading", Real("deg", may_lack=True)),
    height=("height", Real("m", may_lack=True)),
    period=("period", Real("s", may_lack=True)),
)
SHEDDING = Record(
    Shedding,
    member=("member", TEXT),
    flow=("flow", TEXT),
    span=("span", Real("m")),
    frequency=("frequency", Real("Hz")),
    diameter=("diameter", Real("m")),
    speed=("speed", Real("m/s")),
    stability=("stability", Real("1")),
    reduced_velocity=("reduced_velocity", Real("1")),
    onset=("onset", Real("1")),
    vibration=("vibration", TEXT),
)
FATIGUE = Record(
    FatigueLives,
    years=("years", Real("year")),
    joints=("joints", TEXTS),
    braces=("braces", TEXTS),
    curves=("curves", TEXTS),
    design_factor=("design_factor", Values("1", "brace")),
    scf=("scf", Values(components("crown saddle in_plane out_of_plane", "1"), "brace side component")),
    damage=("damage", Values("1/year", "brace side hot_spot")),
    conditions=("conditions", Table(CONDITION)),
    by_condition=("damage_by_condition", Values("1/year", "brace condition")),
    frequencies=("frequencies", Values("Hz", "wave")),
    shedding=("shedding", Table(SHEDDING)),
)

SOLUTION = Record(
    Solution,
    Derived("reaction_nodes", Index("support"), lambda solution, _: solution.supported),
    version=("version", TEXT),
    mesh=("mesh", MESH),
    shear=("shear_deformation", FLAG),
    mass=("mass", MASS),
    log=("log", LOG),
    load_responses=("responses", Named(RESPONSE)),
    cases=("cases", Named(CASE)),
    unsolved=("unsolved_cases", Pairs(TEXT)),
    modes=("modes", MODES),
    buckling=("buckling", Named(BUCKLING)),
    histories=("histories", Named(HISTORY)),
    piles=("piles", PILES),
    footing=("footing", FOOTING),
    checked=("checks", CHECKS),
    limit_states=("limit_states", Table(LIMIT_STATE)),
    fatigue=("fatigue", FATIGUE),
)
"""The root of the file. It also holds the model, the origin and the messages."""

MODEL, MODEL_GIVEN, MODEL_COMPLETE = "model", "given", "complete"
ORIGIN, ORIGIN_MODEL, ORIGIN_INPUTS = "origin", "model", "inputs"
ARGUMENT = Record(StoredArgument, name=("name", TEXT), kind=("kind", TEXT), value=("value", TEXT))
MESSAGE = Record(StoredMessage, template=("template", TEXT), arguments=("arguments", Table(ARGUMENT)))
MESSAGES = "messages"
