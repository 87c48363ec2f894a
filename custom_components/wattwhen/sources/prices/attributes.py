"""Reads prices that are listed in entities' attributes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State

from ..feed import SourceError
from ..quarters import Quarters
from ..rows import read_rows, to_quarters
from ..units import PriceUnit
from .catalogue import Listing
from .reading import Reading, per_kwh, unit_of

# Lists that are guesses, or another price than the sensor's own.
SECOND_CHOICE = re.compile("forecast|predict|export|sell|feed|gas", re.IGNORECASE)
# Keys that name their own unit.
KEYS_WITH_UNITS = {
    "price_ct_per_kwh": PriceUnit("EUR", 0.01),
    "price_pence_per_kwh": PriceUnit("GBP", 0.01),
}


@dataclass(frozen=True)
class AttributeSource:
    """Entities that hold a price list between them. The first one has the unit."""

    listing: Listing
    entity_ids: tuple[str, ...]
    unique_id: str
    config: Mapping[str, Any]

    @property
    def name(self) -> str:
        return self.listing.name

    def read(self, hass: HomeAssistant) -> Reading:
        states = [state for entity_id in self.entity_ids if (state := hass.states.get(entity_id))]
        if all(state.state == STATE_UNAVAILABLE for state in states):
            raise SourceError("unavailable")
        first = states[0]
        if first.state == STATE_UNAVAILABLE and not self.listing.unit:
            raise SourceError("unavailable")
        values, unit = self._values(states), self.listing.unit
        for key, its_unit in KEYS_WITH_UNITS.items():
            if not values:
                values = self._values(states, (key,))
                unit = its_unit if values else unit
        if not values:
            raise SourceError("no_list")
        unit = unit or unit_of(hass, first)
        includes, vat = self.listing.contents(self.unique_id, first.attributes, self.config)
        return Reading(per_kwh(self.listing.mend(values), unit), unit.currency, includes, vat)

    def _values(self, states: list[State], keys: tuple[str, ...] | None = None) -> Quarters:
        values: Quarters = {}
        keys = keys or self.listing.price_keys
        for state in states:
            # Strømligning fills tomorrow's list with guesses, and says so.
            if state.attributes.get("forecast_data") is not True or state.domain == "sensor":
                values = _listed(state.attributes, self.listing.lists, keys) | values
        return values


def _listed(
    attributes: Mapping[str, Any], names: tuple[str, ...], keys: tuple[str, ...]
) -> Quarters:
    """Return the prices in the named lists or, with no names, in any. Earlier lists win."""
    if names:
        choices = [[attributes.get(name) for name in names]]
    else:
        first = [raw for name, raw in attributes.items() if not SECOND_CHOICE.search(str(name))]
        # Some sensors have one attribute per time.
        choices = [[*first, attributes], list(attributes.values())]
    values: Quarters = {}
    for lists in choices:
        for raw in lists:
            values = to_quarters(read_rows(raw, keys)) | values
        if values:
            break
    return values
