"""The table of the families of checks. A new family needs its keys in the schema, its suite, and a row here."""

from fopfem.postproc.checks.concrete import run as concrete
from fopfem.postproc.checks.engine.suite import CheckSuite, Coverage
from fopfem.postproc.checks.footing import run as footing
from fopfem.postproc.checks.joints import run as joints
from fopfem.postproc.checks.piles import run as piles
from fopfem.postproc.checks.plated import run as plated
from fopfem.postproc.checks.platform import run as platform
from fopfem.postproc.checks.steel import run as steel

SUITES = (
    CheckSuite(
        keys=("steel", "deflection", "one_third_increase"),
        applies=lambda inputs: bool(inputs.checks.steel and len(inputs.mesh.members)),
        run=steel.member_checks,
        covers=(Coverage("member", "members", strength=True),),
        bounds=("beam_buckling", "shell_buckling", "plating", "grout_bond"),
        service_cases=steel.service_cases,
    ),
    CheckSuite(
        keys=("piles",),
        applies=lambda inputs: bool(inputs.piles or inputs.checks.piles),
        run=piles.pile_checks,
        covers=(
            Coverage("pile", "pile_strength", strength=True),
            Coverage("pile", "pile_capacity", ("bearing", "pull_out", "rs_bearing", "rs_pull_out")),
        ),
        bounds=("pile_group", "grout_bond", "stability"),
        service_cases=piles.service_cases,
    ),
    CheckSuite(
        keys=("joints",),
        applies=lambda inputs: bool(inputs.checks.steel and inputs.mesh.members.is_tube.any()),
        run=joints.joint_checks,
        covers=(Coverage("joint", "joints", strength=True),),
    ),
    CheckSuite(
        keys=("plated",),
        applies=lambda inputs: inputs.checks.plated is not None,
        run=plated.plated_checks,
        covers=(
            Coverage("shell", "plating", strength=True),
            Coverage("member", "members", strength=True),
            Coverage("member", "local_ice", ("ice_grillage",)),
            Coverage("platform", "local_ice", ("ice_plate", "ice_stiffener")),
        ),
        bounds=("plate_buckling", "shell_buckling", "beam_buckling"),
    ),
    CheckSuite(
        keys=("concrete",),
        applies=lambda inputs: bool(inputs.checks.concrete and inputs.solved.definitions),
        run=concrete.concrete_checks,
        covers=(
            Coverage("member", "concrete", strength=True, concrete=True),
            Coverage("shell", "concrete", strength=True, concrete=True),
            Coverage("joint", "joints", strength=True),
        ),
        bounds=("beam_buckling", "plate_buckling", "shell_buckling", "punching", "fatigue"),
        service_cases=concrete.service_cases,
        in_windows=False,  # each layer of bars has its own governing step, which no record names
    ),
    CheckSuite(
        keys=("platform",),
        applies=lambda inputs: bool(inputs.checks.platform or inputs.model.site),
        run=platform.platform_checks,
        covers=(
            Coverage("platform", "stability", strength=True),
            Coverage("platform", "air_gap", ("crest", "clearance_rs", "clearance_vsn")),
            Coverage("platform", "foundation", ("overturning",)),
            Coverage("platform", "lifting", ("rigging", "padeye")),
        ),
        bounds=("load_factors",),
        service_cases=platform.service_cases,
    ),
    CheckSuite(
        keys=("foundation",),
        applies=lambda inputs: inputs.footing is not None,
        run=footing.footing_checks,
        covers=(Coverage("foundation", "foundation", strength=True),),
        bounds=("skirts",),
        service_cases=footing.service_cases,
    ),
)

OTHER_KEYS = {
    "stations": "the suites of steel, plated and concrete members",
    "wear": "the suites of steel members, piles, joints and plating",
    "stability": "the analysis of the frame's stability",
    "slamming": "checks.slamming",
    "exclude": "checks.verdict.limit_states",
}
"""The keys under ``checks`` that belong to no one suite, and what reads each."""

OTHER_COVERAGE = (Coverage("joint", "fatigue", ("fatigue",)), Coverage("member", "slamming", ("slamming",)))
"""The limit states of the records that no suite makes."""

OTHER_LIMIT_STATES = {
    "input": "the audit of the model, and the balance of each case",
    "load_range": "the loads, and a second run with safer ones",
    "cones": "checks.verdict.assess",
    "mesh": "checks.verdict.assess",
    "liquefaction": "checks.verdict.assess",
    "impact": "checks.verdict.assess",
    "slamming": "checks.slamming",
    "wave_dynamics": "the analysis of the inertia in waves",
    "ice_vibration": "the analysis of the response to ice",
    "earthquake": "the analyses of spectra and ground motions",
    "afloat": "the situations afloat",
    "girth_welds": "the analysis of fatigue",
    "vortex_shedding": "the screening for vortex shedding",
}
"""Those that no suite speaks of, and what assesses each. One that is in neither table is missing in every verdict."""
