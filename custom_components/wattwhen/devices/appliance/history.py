"""Gives a new appliance a head start from what the recorder has seen of its plug."""

from collections.abc import Iterator
from datetime import datetime

from homeassistant.components.recorder import history
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ...const import LOGGER
from ...core.learning.cycles import find_cycles
from ...core.learning.habits import usual_start
from ...core.learning.pauses import was_cut_short
from ...helpers.clock import DAY
from ...helpers.readings import unit_of, watts
from .appliance import Appliance

# The recorder keeps ten days unless it was told otherwise.
DAYS = 30


async def async_learn_from_history(appliance: Appliance) -> None:
    """Learn programmes, and the household's usual hour, once for each plug."""
    hass, memory, plug = appliance.home.hass, appliance.memory, appliance.settings.power_sensor
    if plug is None or memory.history_of == plug:
        return
    if "recorder" in hass.config.components and appliance.settings.metered:
        entry = er.async_get(hass).async_get(plug)
        unit = unit_of(hass.states.get(plug)) or (entry.unit_of_measurement if entry else None)
        readings = _readings(hass, plug, unit, dt_util.utcnow())
        try:
            cycles = await get_instance(hass).async_add_executor_job(
                find_cycles, appliance.settings.kind, readings
            )
        except SQLAlchemyError as error:
            LOGGER.warning("Could not read the history of %s: %s", plug, error)
            cycles = []
        kind = appliance.settings.kind
        cycles = [each for each in cycles if kind == "other" or not was_cut_short(kind, each)]
        for cycle in cycles:
            appliance.learned.add_cycle(cycle)
        if memory.usual_start is None:
            # Later starts may follow our advice, and the baseline must not drift towards it.
            before = [cycle.start for cycle in cycles if cycle.start < memory.added_at]
            memory.usual_start = usual_start(before, dt_util.get_default_time_zone())
    memory.history_of = plug
    appliance.changed()


def _readings(
    hass: HomeAssistant, plug: str, unit: str | None, until: datetime
) -> Iterator[tuple[datetime, float | None]]:
    """Read a day at a time: some plugs report every second."""
    for since in (until - n * DAY for n in range(DAYS, 0, -1)):
        if hass.is_stopping:
            return
        found = history.state_changes_during_period(
            hass, since, since + DAY, plug, no_attributes=True, include_start_time_state=False
        )
        for state in found.get(plug, ()):
            yield state.last_updated, watts(state, unit)
