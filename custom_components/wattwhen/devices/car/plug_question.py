"""The part of the car's form that shows how its plug is read, and takes a correction."""

from dataclasses import dataclass
from typing import Any, Self

import probatio
from homeassistant.components.sensor import ATTR_OPTIONS
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import BooleanSelector, selector

from ..form import Answers
from .plug import is_known, means_plugged_in, word_of
from .settings import CarSettings


@dataclass(frozen=True)
class PlugQuestion:
    """It keeps what was shown, since the sensor may change while the form is open."""

    settings: CarSettings
    # What the sensor says now, and every word that it is known to have.
    present: str | None
    words: list[str]

    @classmethod
    def about(cls, hass: HomeAssistant, settings: CarSettings) -> Self | None:
        if settings.plugged_sensor is None:
            return None
        state = hass.states.get(settings.plugged_sensor)
        listed = state.attributes.get(ATTR_OPTIONS) if state else None
        if not settings.plugged_sensor.startswith("sensor."):
            listed = ["on", "off"]
        words = [
            word_of(state),
            *(map(str, listed) if isinstance(listed, list) else ()),
            *settings.unplugged_states,
            *settings.plugged_states,
        ]
        return cls(settings, word_of(state), list(dict.fromkeys(filter(None, words))))

    @property
    def is_clear(self) -> bool:
        return all(is_known(word, self.settings) for word in self.words)

    @property
    def schema(self) -> probatio.Schema:
        words = {"options": self.words, "multiple": True, "custom_value": True}
        fields: dict[Any, Any] = {}
        if self.present is not None:
            fields[probatio.Optional("plugged_in_now")] = BooleanSelector()
        fields[probatio.Optional("unplugged_states")] = selector({"select": words})
        return probatio.Schema(fields)

    def as_section(self) -> dict[Any, Any]:
        return {probatio.Optional("plug"): section(self.schema, {"collapsed": self.is_clear})}

    @property
    def placeholders(self) -> dict[str, str]:
        # The texts show it as code, which a backtick would end.
        return {"state": " ".join((self.present or "?").replace("`", "'").split())}

    @property
    def suggested(self) -> Answers:
        unplugged = [word for word in self.words if not means_plugged_in(word, self.settings)]
        now = {} if self.present is None else {"plugged_in_now": self.present not in unplugged}
        return now | {"unplugged_states": unplugged}

    def answered(self, answers: Answers) -> Answers:
        """Return the corrections to keep. The switch, if it was moved, goes before the list."""
        shown = self.suggested
        typed: Any = answers.get("unplugged_states", shown["unplugged_states"])
        unplugged = [word.strip() for word in typed if word.strip()]
        now = answers.get("plugged_in_now")
        if self.present is not None and now not in (None, shown["plugged_in_now"]):
            unplugged = [word for word in unplugged if word != self.present]
            if not now:
                unplugged.append(self.present)
        plugged = [word for word in self.words if word not in unplugged]
        return {"unplugged_states": unplugged, "plugged_states": plugged}
