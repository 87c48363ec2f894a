"""Reads the many words that chargers and cars have for being plugged in."""

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State
from homeassistant.util import slugify

from .settings import CarSettings

UNPLUGGED = frozenset(
    {"off", "false", "0", "available", "disconnected", "not_connected", "no_ev_connected"}
    | {"unplugged", "not_plugged", "not_plugged_in", "no_car", "no_vehicle", "ev_disconnected"}
    # "A" is the charging standard's own letter for no car.
    | {"a", "none", "not_home"}
)
# Every other word is read as plugged in too, but the form asks about it.
PLUGGED = frozenset(
    {"on", "true", "connected", "plugged", "plugged_in", "ev_connected", "charging", "paused"}
    | {"awaiting_start", "ready_to_charge", "preparing", "starting", "stopped", "scheduled"}
    | {"suspended", "suspendedev", "suspendedevse", "finishing", "complete", "completed"}
    | {"connected_requesting", "connected_charging", "connected_finished", "waiting"}
)


def word_of(state: State | None) -> str | None:
    """Return what a sensor says, if it can be read."""
    if state is None or slugify(state.state) in (STATE_UNAVAILABLE, STATE_UNKNOWN, "offline"):
        return None
    return state.state


def means_plugged_in(word: str, settings: CarSettings) -> bool:
    """Read a word. The household's own corrections go first."""
    if slugify(word) in map(slugify, settings.unplugged_states):
        return False
    return slugify(word) in map(slugify, settings.plugged_states) or slugify(word) not in UNPLUGGED


def is_known(word: str, settings: CarSettings) -> bool:
    """Tell whether a word's meaning is more than a guess."""
    answered = map(slugify, (*settings.plugged_states, *settings.unplugged_states))
    return slugify(word) in {*PLUGGED, *UNPLUGGED, *answered}
