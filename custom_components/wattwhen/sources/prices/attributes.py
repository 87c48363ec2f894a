"""Reads prices that are listed in entities' attributes."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from ..feed import SourceError
from ..quarters import Quarters, start_of
from ..rows import Row, read_rows, to_quarters
from ..units import PriceUnit
from .catalogue import ANY_SENSOR, Listing
from .formulas import async_spot_prices
from .reading import Reading, per_kwh, unit_of
from .setup import Setup

# Names of lists that hold predictions, or another price than the sensor's own.
SECOND_CHOICE = re.compile("forecast|predict|export|sell|feed|gas", re.IGNORECASE)
OWN_LIST = re.compile("(^|_)(prices|rates|data|today)$", re.IGNORECASE)
# EPEX Spot 2's keys, which name their own unit.
KEYS_WITH_UNITS = (
    (("price_ct_per_kwh",), PriceUnit("EUR", 0.01)),
    (("price_pence_per_kwh",), PriceUnit("GBP", 0.01)),
)
MAX_NESTING = 3


@dataclass(frozen=True)
class AttributeSource:
    """Entities that hold a price list between them. The first one has the unit."""

    listing: Listing
    entity_ids: tuple[str, ...]
    unique_id: str = ""
    entry_id: str | None = None
    config: Mapping[str, Any] = field(default_factory=dict)
    # What to multiply an entity's prices by, where it stands in for another.
    factors: Mapping[str, float] = field(default_factory=dict)
    # The entities that would hold a part of the list, had they been enabled.
    disabled: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.listing.name or self.entity_ids[0]

    def read(self, hass: HomeAssistant) -> Reading:
        """Return the prices as they are listed."""
        return self._read(hass)[0]

    async def async_read_spot(self, hass: HomeAssistant) -> Reading:
        """Return the prices less whatever the listing's formula has added to them."""
        reading, setup = self._read(hass)
        if self.listing.formula is None:
            return reading
        formula = self.listing.formula(setup)
        spot = await async_spot_prices(formula, reading.prices) if formula else {}
        # Where the fees within a price are not known, exports are not counted on to earn anything.
        has_unknown_fees, zone = self.listing.unknown_fees(setup), dt_util.get_default_time_zone()
        for quarter, price in spot.items():
            if has_unknown_fees(start_of(quarter, zone).date()):
                spot[quarter] = min(price, 0.0)
        return replace(reading, prices=spot)

    def _read(self, hass: HomeAssistant) -> tuple[Reading, Setup]:
        states = [state for entity_id in self.entity_ids if (state := hass.states.get(entity_id))]
        if all(state.state == STATE_UNAVAILABLE for state in states):
            raise SourceError("unavailable")
        first = states[0]
        if first.state == STATE_UNAVAILABLE and not self.listing.unit:
            raise SourceError("unavailable")
        values, unit = self._values_and_unit(states)
        unit = unit or unit_of(hass, first)
        if not (prices := self.listing.fill_gaps(per_kwh(values, unit))):
            raise SourceError("no_list")
        setup = Setup(
            hass=hass,
            state=first,
            unit=unit,
            unique_id=self.unique_id,
            entry_id=self.entry_id,
            config=self.config,
        )
        return Reading(prices, unit.currency, self.listing.contents(setup)), setup

    def _values_and_unit(self, states: list[State]) -> tuple[Quarters, PriceUnit | None]:
        listing = self.listing
        attempts = [(listing.price_keys, listing.unit), *KEYS_WITH_UNITS]
        if listing is ANY_SENSOR:
            attempts.append(((), None))
        for keys, unit in attempts:
            values: Quarters = {}
            for state in states:
                # Strømligning may fill tomorrow's list with predictions, and then sets this flag.
                if state.attributes.get("forecast_data") is not True or state.domain == "sensor":
                    listed, factor = self._listed(state, keys), self.factors.get(state.entity_id, 1)
                    values = {quarter: price * factor for quarter, price in listed.items()} | values
            if values:
                return values, unit
        raise SourceError("disabled", self.disabled[0]) if self.disabled else SourceError("no_list")

    def _listed(self, state: State, keys: tuple[str, ...]) -> Quarters:
        """Return the prices in the listing's lists or, if it names none, in any."""
        attributes, names = state.attributes, self.listing.lists
        if self.listing.by_clock:
            today = dt_util.as_local(state.last_updated).date()
            return _merged(
                read_rows(attributes.get(name), keys, today + timedelta(days=ahead))
                for ahead, name in enumerate(names)
            )
        if names:
            return _merged(read_rows(attributes.get(name), keys) for name in names)
        found = list(_nested(attributes))
        first_choice = (raw for name, raw in found if not SECOND_CHOICE.search(name))
        values = _merged(read_rows(raw, keys) for raw in first_choice)
        if values or any(_is_own_list(name, raw) for name, raw in attributes.items()):
            return values
        return _merged(read_rows(raw, keys) for _, raw in found)


def _is_own_list(name: str, raw: object) -> bool:
    """Whether an attribute is where the sensor's own prices go, even while it has none."""
    if not OWN_LIST.search(str(name)) or SECOND_CHOICE.search(str(name)):
        return False
    if isinstance(raw, list | tuple):
        return not raw or isinstance(raw[0], Mapping | list | tuple)
    return raw is None


def _merged(lists: Iterable[list[Row]]) -> Quarters:
    """Join lists of prices. Earlier lists win."""
    values: Quarters = {}
    for rows in filter(None, lists):
        values = to_quarters(rows) | values
    return values


def _nested(raw: object, name: str = "", depth: int = 0) -> Iterator[tuple[str, object]]:
    """Yield whatever may be a list, with its path. REST sensors often nest theirs."""
    if isinstance(raw, Mapping | list | tuple):
        yield name, raw
    if isinstance(raw, Mapping) and depth < MAX_NESTING:
        for key, inner in raw.items():
            yield from _nested(inner, f"{name}.{key}", depth + 1)
