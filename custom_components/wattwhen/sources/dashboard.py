"""What the Energy dashboard already knows about the home."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from homeassistant.components.energy.data import async_get_manager
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant

from .rows import number
from .units import KWH_IN


@dataclass(frozen=True)
class Dashboard:
    """The dashboard's sources. Any key of any of them may be missing or None."""

    sources: tuple[Mapping[str, Any], ...] = ()

    def all(self, kind: str, key: str) -> list[Any]:
        """Return a setting from each source of a kind that has it."""
        return [source[key] for source in self._of(kind) if source.get(key) is not None]

    def first(self, kind: str, key: str) -> Any:
        return next(iter(self.all(kind, key)), None)

    @property
    def solar_forecasts(self) -> tuple[str, ...]:
        lists = self.all("solar", "config_entry_solar_forecast")
        return tuple(dict.fromkeys(entry_id for entry_ids in lists for entry_id in entry_ids))

    @property
    def house_meters(self) -> dict[str, int]:
        """The statistics that add up to the house's load, each with its sign."""
        if meters := self.all("home", "stat_energy_to"):
            return dict.fromkeys(meters, 1)
        if not self.all("grid", "stat_energy_from"):
            return {}
        signs: dict[str, int] = {}
        for kind in ("grid", "solar", "battery"):
            signs |= dict.fromkeys(self.all(kind, "stat_energy_from"), 1)
            signs |= dict.fromkeys(self.all(kind, "stat_energy_to"), -1)
        for battery in self._of("battery"):
            # A battery may have a meter for each path in place of its two totals. There,
            # "from the grid" and "from solar" mean that it is being charged.
            if not battery.get("stat_energy_to"):
                paths = ("stat_energy_from_grid", "stat_energy_from_solar")
                signs |= {battery[path]: -1 for path in paths if battery.get(path)}
            if not battery.get("stat_energy_from"):
                paths = ("stat_energy_to_home", "stat_energy_to_grid")
                signs |= {battery[path]: 1 for path in paths if battery.get(path)}
        return signs

    def _of(self, kind: str) -> list[Mapping[str, Any]]:
        return [source for source in self.sources if source.get("type") == kind]


async def async_dashboard(hass: HomeAssistant) -> Dashboard:
    """Return the Energy dashboard's settings, which are empty until it is set up."""
    preferences = (await async_get_manager(hass)).data
    return Dashboard(tuple(preferences["energy_sources"]) if preferences else ())


async def async_battery_hints(hass: HomeAssistant) -> dict[str, Any]:
    """Return what the dashboard says of its first battery, as values for the battery form."""
    sources = (await async_dashboard(hass)).sources
    battery = next((source for source in sources if source.get("type") == "battery"), {})
    capacity = battery.get("capacity")
    if not capacity and (state := hass.states.get(battery.get("entity_capacity") or "")):
        kwh = KWH_IN.get(str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)).lower(), 0.0)
        capacity = (number(state.state) or 0.0) * kwh
    hints = {
        "name": battery.get("name"),
        "level_sensor": battery.get("stat_soc"),
        "capacity_kwh": capacity,
    }
    return {key: value for key, value in hints.items() if value}
