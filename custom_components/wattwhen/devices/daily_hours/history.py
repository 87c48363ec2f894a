"""Asks the recorder how long a switch has been on, for the time in which Wattwhen did not watch."""

from datetime import datetime
from functools import partial
from itertools import pairwise

from homeassistant.components.recorder import history
from homeassistant.const import STATE_OFF, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from sqlalchemy.exc import SQLAlchemyError

from ...const import LOGGER
from ...helpers.clock import HOUR


async def async_hours_on(
    hass: HomeAssistant, entity_id: str, since: datetime, until: datetime
) -> float:
    """Return the hours for which the recorder has it as on, or 0 if it cannot tell."""
    if "recorder" not in hass.config.components:
        return 0.0
    read = partial(history.state_changes_during_period, hass, since, until, entity_id, True)
    try:
        states = (await get_instance(hass).async_add_executor_job(read)).get(entity_id, [])
    except SQLAlchemyError as error:
        LOGGER.warning("Could not read the history of %s: %s", entity_id, error)
        return 0.0
    changes = [(max(each.last_changed, since), each.state) for each in states]
    return sum(
        (end - start) / HOUR
        for (start, state), (end, _) in pairwise([*changes, (until, STATE_OFF)])
        if state not in (STATE_OFF, STATE_UNAVAILABLE, STATE_UNKNOWN)
    )
