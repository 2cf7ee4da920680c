"""Waves and current by RS FOP II 3.1.2.1 and 3.1.2.2.

``sea`` puts the global load on the ``legs``. Its working is in ``inertia``, ``base`` and ``drag``, from the
``formulas``. ``local`` is the pressure on a patch, and ``lone_legs`` adds the design cases of each leg's own peak.
"""

RULES = "RS FOP II"
USUAL_WAVES = 1e8
"""The number of waves in the life: 3.1.2.1.8.1."""
