"""Finds the prices behind whichever entity the household picked.

Entities are recognised by their registry entries, since users rename entity IDs.
"""

import re
from dataclasses import replace
from os.path import commonprefix

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..feed import SourceError
from ..units import price_unit
from .actions import ACTIONS, ActionSource
from .attributes import AttributeSource
from .catalogue import ANY_SENSOR, LISTINGS, Listing
from .formulas import is_idle

type PriceSource = AttributeSource | ActionSource

# The unique IDs, or translation keys, of the sensors worth suggesting.
SUGGESTED = {
    "nordpool": "-current_price$|^nordpool_",
    "energidataservice": "^(?!.*_co2_)",
    "stromligning": "^current_price_vat_",
    "entsoe": "avg_price$",
    "tibber": "^electricity_price$",
    "epex_spot": "(?<!Total)(?<!Net) (Market)?Price$",
    "octopus_energy": "electricity_.*(?<!_export)_current_rate$",
    "energyzero": "today_energy_current_hour_price$",
    "easyenergy": "today_energy_usage_current_hour_price$",
    "ge_spot": "^gespot_current_price_",
    "frank_energie": r"\.elec_markup$",
    "cz_energy_spot_prices": "^current_spot_electricity_price",
}


def find_source(hass: HomeAssistant, entity_id: str) -> PriceSource:
    """Return the source of the prices that an entity stands for."""
    picked = er.async_get(hass).async_get(entity_id)
    if picked is None:
        if hass.states.get(entity_id) is None:
            raise SourceError("missing")
        return AttributeSource(ANY_SENSOR, (entity_id,))
    entry = hass.config_entries.async_get_entry(picked.config_entry_id or "")
    if entry and picked.platform in ACTIONS:
        # Only Tibber's price sensor tells the home and the currency.
        asked = picked
        if picked.platform == "tibber":
            asked = _sibling(hass, picked, SUGGESTED["tibber"]) or picked
        if source := ACTIONS[picked.platform](hass, asked, entry):
            return source
    listings = LISTINGS.get(picked.platform, (ANY_SENSOR,))
    chosen = (listing for listing in listings if re.search(listing.picked, _role(picked)))
    return _listed(hass, picked, next(chosen, listings[-1]))


def find_spot_source(hass: HomeAssistant, entity_id: str) -> PriceSource | None:
    """Return where the same integration gives the spot price, if the entity's prices are more."""
    if (picked := er.async_get(hass).async_get(entity_id)) is None:
        return None
    source = find_source(hass, entity_id)
    if isinstance(source, ActionSource):
        return source.spot
    listing = source.listing.spot
    if listing is None or (
        listing.template_option and is_idle(source.config.get(listing.template_option))
    ):
        return None
    spot = _listed(hass, picked, listing)
    return spot if spot.listing is listing else None


def if_it_lists_prices(hass: HomeAssistant, entity_id: str | None) -> str | None:
    """Return an entity if it leads to more than the present price. No action is called."""
    try:
        if entity_id and isinstance(source := find_source(hass, entity_id), AttributeSource):
            source.read(hass)
    except SourceError:
        return None
    return entity_id


def suggest_price_sensor(hass: HomeAssistant) -> str | None:
    """Return a sensor of a price integration that the household has, or its only price list."""
    for entity in er.async_get(hass).entities.values():
        pattern = SUGGESTED.get(entity.platform)
        is_usable = entity.domain == "sensor" and not entity.disabled
        if pattern and is_usable and re.search(pattern, _role(entity)):
            return entity.entity_id
    listing = [
        state.entity_id
        for state in hass.states.async_all("sensor")
        if price_unit(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), None, "")
        and if_it_lists_prices(hass, state.entity_id)
    ]
    return listing[0] if len(listing) == 1 else None


def _listed(hass: HomeAssistant, picked: er.RegistryEntry, listing: Listing) -> AttributeSource:
    """Return the entities that hold a listing. If there are none, the picked one is tried."""
    holders, factors, disabled = [], {}, []
    stand_ins = {stand_in.holder: stand_in for stand_in in listing.stand_ins}
    for pattern in listing.holders:
        stand_in = stand_ins.get(pattern)
        if found := _sibling(hass, picked, pattern):
            holders.append(found)
        elif stand_in and (found := _sibling(hass, picked, stand_in.pattern)):
            holders.append(found)
            factors[found.entity_id] = stand_in.factor
        elif found := _sibling(hass, picked, pattern, disabled=True):
            disabled.append(found.entity_id)
    holders += filter(None, (_sibling(hass, picked, pattern) for pattern in listing.past_holders))
    if listing.holders and not holders:
        listing = ANY_SENSOR
    source = _source(hass, listing, holders or [picked])
    return replace(source, factors=factors, disabled=tuple(disabled))


def _source(
    hass: HomeAssistant, listing: Listing, holders: list[er.RegistryEntry]
) -> AttributeSource:
    first = holders[0]
    entry = hass.config_entries.async_get_entry(first.config_entry_id or "")
    config = {**entry.data, **entry.options} if entry else {}
    entity_ids = tuple(holder.entity_id for holder in holders)
    return AttributeSource(listing, entity_ids, first.unique_id, first.config_entry_id, config)


def _sibling(
    hass: HomeAssistant, picked: er.RegistryEntry, pattern: str, *, disabled: bool = False
) -> er.RegistryEntry | None:
    """Return the picked entity's closest relative that fits, which may be itself."""
    relatives = er.async_entries_for_config_entry(er.async_get(hass), picked.config_entry_id or "")

    def closeness(entity: er.RegistryEntry) -> tuple[bool, int]:
        shared = commonprefix([entity.unique_id, picked.unique_id])  # noqa: RUF071
        return entity.device_id == picked.device_id, len(shared)

    fitting = (
        entity
        for entity in (picked, *relatives)
        if entity.disabled == disabled and re.search(pattern, _role(entity))
    )
    return max(fitting, key=closeness, default=None)


def _role(entity: er.RegistryEntry) -> str:
    """Return the text that tells what an entity is: its unique ID, or else its translation key."""
    by_key = entity.platform in ("tibber", "cz_energy_spot_prices")
    return (entity.translation_key or "") if by_key else entity.unique_id
