"""S-N curves, and the damage of stress ranges by Miner's sum."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.schema.fatigue import Curve

MPA = 1e6
HIGH_SCF = 10.0
_T_CURVE = {  # from 2016: log a for m = 3 by environment, log a for m = 5, reference thickness, high exponent
    False: ({"air": 12.164, "cathodic": 11.764, "free-corrosion": 11.687}, 15.606, 0.032, 0.30),
    True: ({"air": 12.48, "cathodic": 12.18, "free-corrosion": 12.03}, 16.13, 0.016, 0.25),
}


@dataclass(frozen=True)
class SnCurve:
    """log N = log_a - m log S, with S in MPa. The second slope holds below the range at which the two meet."""

    title: Message
    m: float
    log_a: float
    m2: float
    log_a2: float
    reference_thickness: float  # m
    exponent: float  # of the thickness factor
    high_exponent: float  # the same, where the stress concentration is over HIGH_SCF

    @classmethod
    def of(cls, curve: Curve) -> "SnCurve":
        if curve.edition and curve.environment:
            log_a_by_environment, log_a2, reference, high_exponent = _T_CURVE[curve.edition >= 2016]
            log_a = log_a_by_environment[curve.environment]
            second_slope = (3.0, log_a) if curve.environment == "free-corrosion" else (5.0, log_a2)
            title = Message(
                "DNV-RP-C203 ({edition}) T, {environment}", edition=curve.edition, environment=curve.environment
            )
            return cls(title, 3.0, log_a, *second_slope, reference, 0.25, high_exponent)
        assert curve.m
        assert curve.log_a
        return cls(
            title=Message("the model's own curve"),
            m=curve.m,
            log_a=curve.log_a,
            m2=curve.m2 or curve.m,
            log_a2=curve.log_a2 or curve.log_a,
            reference_thickness=curve.reference_thickness or 1,
            exponent=curve.thickness_exponent or 0.0,
            high_exponent=curve.thickness_exponent or 0.0,
        )

    def thickness_factor(self, wall: Array, scf: Array) -> Array:
        """On the stress range."""
        exponent = np.where(scf > HIGH_SCF, self.high_exponent, self.exponent)
        return np.maximum(wall / self.reference_thickness, 1.0) ** exponent

    def damage(self, ranges: Array) -> Array:
        """Of one cycle of each range, in Pa."""
        stress = ranges / MPA
        return np.minimum(stress**self.m / 10**self.log_a, stress**self.m2 / 10**self.log_a2)
