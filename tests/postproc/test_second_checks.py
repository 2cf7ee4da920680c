"""A second check of some cases adds to the gaps of the first, and takes none away."""

from check_inputs import inputs_of
from concrete_models import FOP, bars
from shell_models import grid, rectangle

import fopfem
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.engine.worst_of import worst_of
from fopfem.postproc.checks.plated.buckling import NO_BUCKLING, NO_CODE, without_broken_bounds
from fopfem.postproc.checks.run import check_again, check_all


def test_a_wall_that_may_buckle_in_a_case_that_is_not_checked_again_stays_missing():
    """12 m by 0.3 m: with the cracked E I of about 0.15 x 36 GPa x h^3 / 12, Euler's force is 0.8 MN/m."""

    def pushed(force):
        return {"nodal": [{"node": f"8_{j}", "force": [-force / (2 if j in (0, 4) else 1), 0, 0]} for j in range(5)]}

    def walls(checked):
        return {item for gap in checked.unchecked if gap.limit_state == "plate_buckling" for item in gap.items}

    model = grid(rectangle(12, 4), 8, 4, 0.3)
    model |= {
        "materials": {name: {"concrete": "B40"} for name in model["materials"]},
        "shell_groups": {
            "wall": model.get("shell_groups", {}).get("wall", {}) | {"rebar": bars(front=0.005, back=0.005)}
        },
        "supports": {"u0": "pinned", "u1": ["uz"]},
        "load_cases": {"heavy": pushed(2e6), "light": pushed(1e5)},
        "checks": {"concrete": FOP},
    }
    inputs = inputs_of(fopfem.run(model))
    again = check_again(inputs, ["light"], Log())
    assert not walls(again)
    assert walls(worst_of(check_all(inputs, Log()), again)) == set(model["shells"])


def test_a_second_check_adds_its_items_to_a_reason_that_the_first_has():
    def gaps(*items):
        return Checked(unchecked=(Unchecked("member", items, Message("rings are not checked")),))

    both = worst_of(gaps("a", "b"), gaps("b", "c"))
    assert [item for gap in both.unchecked for item in gap.items] == ["a", "b", "c"]


def test_plating_that_one_check_finds_slender_is_not_ruled_out_by_the_other():
    def gaps(slender, stocky):
        missing = Unchecked("shell", slender, NO_BUCKLING, True, "plate_buckling")
        return Checked(unchecked=(missing, Unchecked("shell", stocky, NO_CODE, True, "detailing")))

    both = without_broken_bounds(worst_of(gaps(("a",), ("b", "c")), gaps(("b",), ("a", "c"))))
    listed = sorted((item, gap.reason) for gap in both.unchecked for item in gap.items)
    assert listed == [("a", NO_BUCKLING), ("b", NO_BUCKLING), ("c", NO_CODE)]
