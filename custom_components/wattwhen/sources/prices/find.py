"""Finds the prices behind whichever entity the household picked.

Entities are recognised by their registry entries, since users rename entity IDs.
"""

import re
from os.path import commonprefix

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..feed import SourceError
from ..units import price_unit
from .actions import ACTIONS, ActionSource
from .attributes import AttributeSource
from .catalogue import ANY_SENSOR, LISTINGS, Listing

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
        return AttributeSource(ANY_SENSOR, (entity_id,), "", {})
    entry = hass.config_entries.async_get_entry(picked.config_entry_id or "")
    if entry and picked.platform in ACTIONS:
        # Only Tibber's price sensor tells the home and the currency.
        asked = picked
        if picked.platform == "tibber":
            asked = _sibling(hass, picked, SUGGESTED["tibber"]) or picked
        if source := ACTIONS[picked.platform](hass, asked, entry):
            return source
    listings = LISTINGS.get(picked.platform, (ANY_SENSOR,))
    chosen = (listing for listing in listings if re.search(listing.picked, picked.unique_id))
    return _listed(hass, picked, next(chosen, listings[-1])) or _itself(hass, picked, ANY_SENSOR)


def find_export_source(hass: HomeAssistant, entity_id: str) -> PriceSource:
    """Return where the same integration lists the worth of an exported kWh."""
    source, picked = find_source(hass, entity_id), er.async_get(hass).async_get(entity_id)
    export: PriceSource | None = None
    if isinstance(source, ActionSource):
        export = source.export
    elif picked and source.listing.export:
        export = _listed(hass, picked, source.listing.export)
    if export is None:
        raise SourceError("missing")
    return export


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
        if pattern and entity.domain == "sensor" and _matches(entity, pattern):
            return entity.entity_id
    listing = [
        state.entity_id
        for state in hass.states.async_all("sensor")
        if price_unit(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), None, "")
        and if_it_lists_prices(hass, state.entity_id)
    ]
    return listing[0] if len(listing) == 1 else None


def _listed(
    hass: HomeAssistant, picked: er.RegistryEntry, listing: Listing
) -> AttributeSource | None:
    if not listing.holders:
        return _itself(hass, picked, listing)
    holders = [found for pattern in listing.holders if (found := _sibling(hass, picked, pattern))]
    return _itself(hass, holders[0], listing, *holders[1:]) if holders else None


def _itself(
    hass: HomeAssistant, entity: er.RegistryEntry, listing: Listing, *others: er.RegistryEntry
) -> AttributeSource:
    entry = hass.config_entries.async_get_entry(entity.config_entry_id or "")
    config = {**entry.data, **entry.options} if entry else {}
    entity_ids = tuple(holder.entity_id for holder in (entity, *others))
    return AttributeSource(listing, entity_ids, entity.unique_id, config)


def _sibling(
    hass: HomeAssistant, picked: er.RegistryEntry, pattern: str
) -> er.RegistryEntry | None:
    """Return the picked entity's closest relative that fits, which may be itself."""
    relatives = er.async_entries_for_config_entry(er.async_get(hass), picked.config_entry_id or "")

    def closeness(entity: er.RegistryEntry) -> tuple[bool, int]:
        shared = commonprefix([entity.unique_id, picked.unique_id])  # noqa: RUF071
        return entity.device_id == picked.device_id, len(shared)

    fitting = (entity for entity in (picked, *relatives) if _matches(entity, pattern))
    return max(fitting, key=closeness, default=None)


def _matches(entity: er.RegistryEntry, pattern: str) -> bool:
    # These two have unique IDs that do not tell what the sensor is.
    by_key = entity.platform in ("tibber", "cz_energy_spot_prices")
    name = (entity.translation_key or "") if by_key else entity.unique_id
    return not entity.disabled and bool(re.search(pattern, name))
