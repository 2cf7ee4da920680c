"""An error that a note or a warning quotes is a ``Message``, so that it is translated with the rest."""

import pytest

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.vsn.caspian import caspian_value
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.messages import Message


@pytest.mark.parametrize(
    ("region", "subregion", "depth", "text"),
    [(10, None, 20, "has no region 10"), (1, 99, 20, "no waves for region 1, subregion 99")],
)
def test_what_the_caspian_tables_lack(region, subregion, depth, text):
    with pytest.raises(InputError, match=text) as caught:
        caspian_value("crest", region, subregion, depth, 0.1)
    assert isinstance(caught.value.problem, Message)


def test_an_input_that_a_scenario_lacks():
    with pytest.raises(InputError) as caught:
        CalculationRecord("RS FOP II", Log(), ("ice",)).required("V", None, "m/s", "speed of the ice", "speed", "3.1")
    assert caught.value.problem == "RS FOP II 3.1 needs V, the speed of the ice"
    assert caught.value.problem.arguments["meaning"].template == "speed of the ice"
