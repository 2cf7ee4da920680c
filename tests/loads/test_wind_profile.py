"""The wind's profile at and below still water."""

import numpy as np
import pytest

from fopfem.loads.wind import wind_profile, wind_speed


def test_there_is_no_wind_at_or_below_still_water():
    """By NPD 1987 3.3.1, the ten-minute mean is 1 + 0.137 times as fast at e times 10 m."""
    assert wind_profile(30, np.array([-5, 0, 10, 10 * np.e]), 600) == pytest.approx([0, 0, 30, 34.11])


def test_the_formula_refuses_a_height_at_which_it_has_no_value():
    with pytest.raises(ValueError, match="above z = 0"):
        wind_speed(30, np.array([10.0, -1.0]), 600)
