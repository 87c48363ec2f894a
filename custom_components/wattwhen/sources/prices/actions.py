"""Reads prices that an integration gives in answer to an action, one day at a time."""

import asyncio
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta, tzinfo
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_registry import RegistryEntry
from homeassistant.util import dt as dt_util

from ..feed import SourceError
from ..rows import read_rows, to_quarters
from ..units import PriceUnit
from .market_day import MARKET_ZONE
from .reading import Contents, Reading, per_kwh, unit_of

# Nord Pool's client gives up by itself after about 50 seconds.
TIMEOUT_SECONDS = 60
DUTCH_VAT = 0.21
EURO_PER_KWH = PriceUnit("EUR", 1.0)
# How the Dutch integrations say that a day is not published yet.
NOT_PUBLISHED = ("no_data", "fetch_prices_error")


@dataclass(frozen=True, kw_only=True)
class ActionSource:
    """An action, and how to ask it for a day."""

    name: str
    entity_ids: tuple[str]
    config_entry: ConfigEntry
    action: str
    request: Callable[[date], dict[str, Any]]
    rows: Callable[[Any], object] = lambda reply: reply["prices"]
    # None means the unit of the picked sensor.
    unit: PriceUnit | None = None
    contents: Contents
    # The zone whose days the action counts in.
    zone: tzinfo
    # Whether it can be asked for earlier days.
    has_history: bool = True
    # Where the same integration gives the spot price, if this is not it.
    spot: ActionSource | None = None

    async def async_read(self, hass: HomeAssistant, day: date) -> Reading:
        """Return a day's prices: none while it is unpublished."""
        state = hass.states.get(self.entity_ids[0])
        if self.config_entry.state is not ConfigEntryState.LOADED or state is None:
            raise SourceError("unavailable")
        unit = self.unit or unit_of(hass, state)
        values = to_quarters(read_rows(await self._async_call(hass, day), ("price",)))
        return Reading(per_kwh(values, unit), unit.currency, self.contents)

    async def _async_call(self, hass: HomeAssistant, day: date) -> object:
        domain, request = self.config_entry.domain, self.request(day)
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS):
                reply = await hass.services.async_call(
                    domain, self.action, request, blocking=True, return_response=True
                )
            return self.rows(reply)
        except Exception as error:
            # These actions let their libraries' errors through.
            if isinstance(error, HomeAssistantError) and error.translation_key in NOT_PUBLISHED:
                return []
            raise SourceError("no_answer", type(error).__name__) from error


type Describe = Callable[[HomeAssistant, RegistryEntry, ConfigEntry], ActionSource | None]


def _nordpool(
    hass: HomeAssistant, picked: RegistryEntry, entry: ConfigEntry
) -> ActionSource | None:
    # The HACS integration has the same domain, but no area in capitals, and no such action.
    if not (found := re.search(r"(?:^|-)([A-Z]{2,3}\d?)-", picked.unique_id)):
        return None
    area = found[1]
    return ActionSource(
        name=f"Nord Pool {area}",
        entity_ids=(picked.entity_id,),
        config_entry=entry,
        action="get_prices_for_date",
        request=lambda day: {"config_entry": entry.entry_id, "date": day, "areas": [area]},
        rows=lambda reply: reply[area],
        # Per MWh, unlike the integration's sensors.
        unit=PriceUnit(entry.data["currency"], 0.001),
        contents=Contents("spot"),
        zone=MARKET_ZONE,
    )


def _tibber(hass: HomeAssistant, picked: RegistryEntry, entry: ConfigEntry) -> ActionSource:
    def rows(reply: Any) -> object:
        homes = reply["prices"]
        if len(homes) == 1:
            return next(iter(homes.values()))
        state = hass.states.get(picked.entity_id)
        return homes[state and state.attributes["app_nickname"]]

    return ActionSource(
        name="Tibber",
        entity_ids=(picked.entity_id,),
        config_entry=entry,
        action="get_prices",
        request=lambda day: {"start": f"{day} 00:00", "end": f"{day + timedelta(days=1)} 00:00"},
        rows=rows,
        # Tibber's total also holds its markup, and in some countries tax and grid fees.
        contents=Contents("vat"),
        zone=dt_util.get_default_time_zone(),
        has_history=False,
    )


def _dutch(name: str, action: str, step_field: str) -> Describe:
    def describe(hass: HomeAssistant, picked: RegistryEntry, entry: ConfigEntry) -> ActionSource:
        def request(price_type: str) -> Callable[[date], dict[str, Any]]:
            fields = {"config_entry": entry.entry_id, "incl_vat": True, step_field: "quarter"}
            return lambda day: (
                fields | {"price_type": price_type, "start": str(day), "end": str(day)}
            )

        market = ActionSource(
            name=name,
            entity_ids=(picked.entity_id,),
            config_entry=entry,
            action=action,
            request=request("market"),
            unit=EURO_PER_KWH,
            contents=Contents("vat", DUTCH_VAT),
            zone=dt_util.get_default_time_zone(),
        )
        if "all_in" not in picked.unique_id:
            return market
        all_in = Contents("everything", DUTCH_VAT)
        return replace(market, request=request("all_in"), contents=all_in, spot=market)

    return describe


ACTIONS: Mapping[str, Describe] = {
    "nordpool": _nordpool,
    "tibber": _tibber,
    "energyzero": _dutch("EnergyZero", "get_energy_prices", "interval"),
    "easyenergy": _dutch("easyEnergy", "get_energy_usage_prices", "granularity"),
}
