"""Settings that are likely slips, each beside a sound one that looks like it."""

import pytest
from leg_models import posts, shafts

from builders import tube
from fopfem.models.audit.suspicious_values import warn_of_suspicious_values
from fopfem.models.log import Log
from fopfem.models.schema.model import Model

WAVE = {"storm": {"wave": {"theory": "airy", "height": 5, "period": 9}}}
ICE = {"rules": "iso-19906", "thickness": 1, "strength": 2e6}
QUAKE = {"table": [[0, 1], [4, 1]], "directions": {"x": 1}}


def tower(foot=-20, top=10, cd=1.0, cm=2.0, **member):
    model = posts(((foot, 1), (top, 1)), site={"water_depth": 20, "morison": {"cd": cd, "cm": cm}})
    model["members"]["L0_0"] |= member
    return model


def with_inner(model, y):
    model["nodes"] |= {"a": [0, y, -19], "b": [0, y, 9]}
    inner = {"nodes": ["a", "b"], "section": "inner", "material": "steel", "enclosed": True}
    sections, members = model.get("sections", {}), model.get("members", {})
    return model | {"sections": sections | {"inner": tube(0.4, 0.02)}, "members": members | {"inner": inner}}


def doubts(model):
    warn_of_suspicious_values(Model(**{"load_cases": WAVE} | model), log := Log())
    assert len(log.warnings) == len(log.covered)
    return [state.note.split()[0] for state in log.covered if (state.name, state.status) == ("input", "missing")]


@pytest.mark.parametrize(
    ("item", "build", "slip", "sound"),
    [
        ("analysis.wave_damping", lambda value: tower() | {"analysis": {"wave_damping": value}}, 0.5, 0.05),
        (
            "load_cases.a.ice.damping",
            lambda value: tower() | {"load_cases": {"a": {"ice": ICE | {"damping": value}}}},
            0.2,
            0.1,
        ),
        (
            "load_cases.a.spectrum.damping",
            lambda value: tower() | {"load_cases": {"a": {"spectrum": QUAKE | {"damping": value}}}},
            0.5,
            0.15,
        ),
        ("site.morison", lambda cm: tower(cd=0, cm=cm), 0, 2),
        ("members.inner.enclosed", lambda y: with_inner(tower(), y), 2, 0.1),
        ("members.inner.enclosed", lambda y: with_inner(shafts(sides=12, wall=0.05), y), 4, 2),
        ("members.L0_0.buckling_length", lambda length: tower(buckling_length=length), 0.8, [30, 0.8]),
        ("members.L0_0.buckling_length", lambda top: tower(top=top, buckling_length=2), 10, -19),
        ("nodes.n0_0", lambda heights: tower(*heights), (0, 30), (1, 4)),
        ("nodes.n0_0", lambda heights: tower(*heights), (-3, 30), (12, 60)),
    ],
)
def test_a_slip_leaves_the_input_missing(item, build, slip, sound):
    assert doubts(build(slip)) == [item]
    assert doubts(build(sound)) == []
