"""Solar forecasts of integrations that are not part of Home Assistant."""

from unittest.mock import Mock

from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import MockConfigEntry, mock_platform


def dated(by_clock, days=(14, 15)):
    return {f"2026-01-{day}T{at}:00+01:00": wh for day in days for at, wh in by_clock.items()}


def provider(hass, domain, *replies):
    """Another integration's energy platform, with an entry for each reply."""
    entries = [MockConfigEntry(domain=domain, title=f"Roof {n}") for n in range(len(replies))]
    answers = {entry.entry_id: reply for entry, reply in zip(entries, replies, strict=True)}

    async def forecast(hass, entry_id):
        return answers[entry_id]

    hass.config.components.add(domain)
    mock_platform(hass, f"{domain}.energy", Mock(async_get_solar_forecast=forecast))
    for entry in entries:
        entry.add_to_hass(hass)
        entry.mock_state(hass, ConfigEntryState.LOADED)
    return answers
