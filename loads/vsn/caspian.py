"""Wind and waves of the Caspian Sea by region and depth. VSN 51.3-85 Appendix 2."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.vsn.wave import deck_underside
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.schema.sea import CaspianWave, Wave
from fopfem.models.schema.site import Site

WIND = {1: 44.0, 2: 44.0, 3: 46.0, 4: 44.0, 5: 44.0, 6: 44.0, 7: 46.0, 8: 44.0, 9: 44.0}
"""The two-minute speeds of Table 2."""
OVER_50 = 51.0
COLUMNS = {"mean_height": (3, 3), "period": (4, 4), "length": (5, 5), "height": (7, 6), "crest": (9, 7)}
"""Of each quantity: its first column in caspian.csv, and its table in the rule."""
QUANTITY_NAMES = {
    "mean_height": Message("the mean height"),
    "period": Message("the period"),
    "length": Message("the length"),
    "height": Message("the height"),
    "crest": Message("the crest"),
}


@cache
def wave_table() -> Array:
    return np.genfromtxt(Path(__file__).with_name("caspian.csv"), delimiter=",", missing_values="?")


def caspian_wind(region: int) -> float:
    """The two-minute speed of the hundred-year storm. VSN 51.3-85 Appendix 2, Table 2."""
    if region not in WIND:
        raise InputError(
            Message("VSN 51.3-85 Appendix 2 has no region {region}", region=region), "Give one from 1 to 9"
        )
    return WIND[region]


def _place(region: int, subregion: int | None) -> Message:
    if subregion:
        return Message("region {region}, subregion {subregion}", region=region, subregion=subregion)
    return Message("region {region}", region=region)


def caspian_value(quantity: str, region: int, subregion: int | None, depth: float, exceedance: float) -> float:
    """One of ``COLUMNS``, linear between the depths. VSN 51.3-85 Appendix 2, Tables 3 to 7."""
    caspian_wind(region)
    rows = wave_table()[wave_table()[:, 0] == region]
    place = _place(region, subregion)
    if (subregion or 0) not in rows[:, 1]:
        remedy = f"Give a subregion from 1 to {rows[-1, 1]:g}" if rows[-1, 1] else "Remove subregion"
        raise InputError(Message("VSN 51.3-85 Appendix 2 has no waves for {place}", place=place), remedy)
    rows = rows[rows[:, 1] == (subregion or 0)]
    sought = OVER_50 if depth > 50 else depth
    low, high = rows[[0, -1], 2].tolist()
    if not low <= sought <= high:
        if high == OVER_50:
            span = Message("over {low:g} m", low=min(low, 50))
        elif high > low:
            span = Message("of {low:g} to {high:g} m", low=low, high=high)
        else:
            span = Message("of {low:g} m", low=low)
        problem = Message(
            "VSN 51.3-85 Appendix 2 gives {place} for depths {span}, and the site has {depth:g} m",
            place=place,
            span=span,
            depth=depth,
        )
        raise InputError(problem, "Check the region, or give a wave with theory: vsn")
    column, table = COLUMNS[quantity]
    near = rows[np.searchsorted(rows[:, 2], sought, "right") - 1 : np.searchsorted(rows[:, 2], sought) + 1]
    if column > 4 and exceedance < 1:  # these have a second column, for the wave of 0.1 %
        column += 1
    values = near[:, column]
    if np.isnan(values).any():
        cell = near[np.isnan(values).argmax(), 2]
        problem = Message(
            "{quantity} for {place} at {depth} is missing or misprinted in VSN 51.3-85 Appendix 2, Table {table}",
            quantity=QUANTITY_NAMES[quantity],
            place=place,
            depth=Message("over {low:g} m", low=50) if cell == OVER_50 else Message("{depth:g} m", depth=cell),
            table=table,
        )
        raise InputError(problem, f"Give {quantity} from another source")
    return float(np.interp(sought, near[:, 2], values))


def caspian_wave(storm: CaspianWave, site: Site, calculation: CalculationRecord) -> Wave:
    """The wave that a case's ``caspian_wave`` stands for."""
    depth = calculation.given("d", site.water_depth, "m", "depth of the sea")
    values: dict[str, Any] = {}
    for key, symbol, unit, meaning in (
        ("height", "h", "m", Message("height of the wave of {exceedance:g} %", exceedance=storm.exceedance)),
        ("period", "T", "s", Message("mean period")),
        ("length", "lambda_mean", "m", Message("mean length for that height")),
    ):
        stated = getattr(storm, key)
        if stated:
            values[key] = calculation.given(symbol, stated, unit, meaning)
            continue
        with blamed_on(calculation.item):
            value = caspian_value(key, storm.region, storm.subregion, depth, storm.exceedance)
        clause = f"Appendix 2, Table {COLUMNS[key][1]}"
        values[key] = calculation.describe(symbol, value, unit, meaning, "linear between depths", clause)
    _deck_height(storm, site, calculation)
    calculation.governs(_place(storm.region, storm.subregion))
    calculation.record(Message("Caspian storm"), "Appendix 2")
    return Wave(theory="vsn", length_factor=storm.length_factor, dynamic_factor=storm.dynamic_factor, **values)


def _deck_height(storm: CaspianWave, site: Site, calculation: CalculationRecord) -> None:
    try:
        crest = caspian_value("crest", storm.region, storm.subregion, site.water_depth, 0.1)
    except InputError as error:
        calculation.warn(
            Message(
                "{problem}, so the height of the deck is not worked out. Find it by VSN 51.3-85 1.1.8",
                problem=error.problem,
            )
        )
        return
    calculation.given("z_w", site.water_level, "m", "height of still water")
    calculation.describe(
        "eta", crest, "m", "crest of the wave of 0.1 %", "linear between depths", "Appendix 2, Table 7"
    )
    calculation.compute(deck_underside)
