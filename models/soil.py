"""A borehole as a pile meets it: its layers, and the stress in them after scour."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, Item, item_text, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.piles import Pile
from fopfem.models.schema.soils import Sand, Scour, SoftClay, SoilLayer

SAME_DEPTH = 1e-6
EFFECTIVE_WEIGHTS = (2e3, 13e3)
"""N/m3. Outside this an effective unit weight is more likely a total one, or in another unit."""


@dataclass(frozen=True)
class Profile:
    """Depths are below the seabed before scour."""

    name: str
    layers: tuple[SoilLayer, ...]
    unit_weights: Array  # effective; NaN for a layer that gives none
    scour: Scour

    @property
    def surface(self) -> float:
        """Where the soil begins at the pile."""
        return self.scour.general + self.scour.local

    @property
    def limits(self) -> Array:
        return np.array([0.0, *(layer.bottom for layer in self.layers)])

    def layer_at(self, depth: Array, *, above: bool = False) -> Array:
        """At a boundary, the layer below it, or the one ``above``."""
        return np.searchsorted(self.limits[1:-1], depth + (-SAME_DEPTH if above else SAME_DEPTH))

    def stress(self, depth: Array) -> Array:
        """The vertical effective stress."""
        limits = self.limits
        return self._scoured(
            depth, np.concatenate([[0], np.cumsum(np.nan_to_num(self.unit_weights) * np.diff(limits))])
        )

    def cover(self, depth: Array) -> Array:
        """The depth that the curves' formulas take."""
        return self._scoured(depth, self.limits)

    def _scoured(self, depth: Array, at_limits: Array) -> Array:
        """A quantity that accumulates downward. It is 0 at the bottom of the scour hole, and regains linearly what
        the hole took from it by ``overburden_depth``; with none given, never.
        """

        def unscoured(where: Array | float) -> Array:
            return np.asarray(np.interp(where, self.limits, at_limits))

        regained = 0.0 * depth
        if self.scour.overburden_depth is not None:
            regained = np.clip((depth - self.surface) / (self.scour.overburden_depth - self.scour.local), 0, 1)
        lost = unscoured(self.surface) - unscoured(self.scour.general)
        return np.maximum(unscoured(depth) - unscoured(self.surface), 0.0) + regained * lost


def along_layer(layer: SoilLayer, pair: tuple[float, float], depth: Array) -> Array:
    """A value given at a layer's top and bottom."""
    return np.interp(depth, (layer.top, layer.bottom), pair)


def layer_title(index: int, layer: SoilLayer) -> Message:
    return Message(
        "layer {number} ({name}, {top:g} to {bottom:g} m)",
        number=index + 1,
        name=layer.name or layer.type,
        top=layer.top,
        bottom=layer.bottom,
    )


def pile_scour(model: Model, pile: Pile) -> Scour:
    return pile.scour or (model.site.scour if model.site else None) or Scour()


def pile_profile(model: Model, pile: str, log: Log) -> Profile:
    entry = model.piles[pile]
    if entry.soil not in model.soils:
        raise unknown_name("soil", entry.soil, model.soils, ("piles", pile, "soil"))
    layers = model.soils[entry.soil]
    water = GRAVITY * (model.site.water_density if model.site else 0.0)
    weights = []
    for index, layer in enumerate(layers):
        item, title = ("soils", entry.soil, index), layer_title(index, layer)
        _require_contiguous(layer, layers[index - 1].bottom if index else 0.0, title, item)
        needed = any(isinstance(lower, SoftClay | Sand) for lower in layers[index:])
        weights.append(_effective_weight(layer, water, needed, title, item, log))
        _warn_of_units(layer, title, item, log)
    scour = pile_scour(model, entry)
    if scour.local and scour.overburden_depth is None:
        log.assume(
            Message(
                "scour: with no overburden_depth, local scour takes away overburden at every depth, as general does"
            )
        )
    return Profile(entry.soil, layers, np.array(weights), scour)


def _require_contiguous(layer: SoilLayer, above: float, title: str, item: Item) -> None:
    if abs(layer.top - above) > SAME_DEPTH:
        fault = f"leaves a gap below {above:g} m" if layer.top > above else f"overlaps the one above, to {above:g} m"
        raise InputError(f"{title} {fault}", f"Start it at top: {above:g}", item=(*item, "top"))


def _effective_weight(layer: SoilLayer, water: float, needed: bool, title: str, item: Item, log: Log) -> float:
    least, most = EFFECTIVE_WEIGHTS
    if layer.total_unit_weight:
        weight = layer.total_unit_weight - water
        if weight < least:
            raise InputError(
                f"{title} has a total unit weight of {layer.total_unit_weight:g} N/m3, hardly more than water's "
                "or less, which looks like an effective one",
                "Give that as unit_weight",
                item=(*item, "total_unit_weight"),
            )
        return weight
    if layer.unit_weight is None:
        if needed:
            raise InputError(
                f"{title} has no unit weight, which clay or sand in or under it needs", "Add it", item=item
            )
        return np.nan
    if water and layer.unit_weight > most:
        log.warn(
            Message(
                "{item}: {layer} has unit_weight {weight:g} N/m3, more than {most:g}, which looks like a total unit "
                "weight and overrates the soil. Give the effective one, or use total_unit_weight",
                item=item_text(item),
                layer=title,
                weight=layer.unit_weight,
                most=most,
            )
        )
    elif layer.unit_weight < least:
        log.warn(
            Message(
                "{item}: {layer} has unit_weight {weight:g} N/m3, less than {least:g}. "
                "Bare numbers are SI: write it like '8 kN/m3'",
                item=item_text(item),
                layer=title,
                weight=layer.unit_weight,
                least=least,
            )
        )
    return layer.unit_weight


def _warn_of_units(layer: SoilLayer, title: str, item: Item, log: Log) -> None:
    for key, least, example in (
        ("su", 500, "30 kPa"),
        ("k", 5e5, "16 MN/m3"),
        ("f_limit", 5e3, "96 kPa"),
        ("q_limit", 2e5, "10 MPa"),
    ):
        value = np.max(getattr(layer, key, least))
        if value < least:
            log.warn(
                Message(
                    "{item}: {layer} has {key} = {value:g}, less than {least:g}. "
                    "Bare numbers are SI: write it like '{example}'",
                    item=item_text(item),
                    layer=title,
                    key=key,
                    value=value,
                    least=least,
                    example=example,
                )
            )
