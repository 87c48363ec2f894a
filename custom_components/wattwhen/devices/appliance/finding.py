"""Finds the home's dishwashers, washers and dryers, by what their sensors are called."""

import re

from homeassistant.core import HomeAssistant

from ...core.learning.run_states import RUN_STATE_KEYS
from ...helpers.discovery import sensors_in
from ...helpers.texts import translated
from ..form import Answers

# In this order, since "dishwasher" holds "washer", and "astianpesukone" holds "pesukone".
NAMES = {
    "dishwasher": "dish ?wash|diskmask|opp?vask|astianpesu|tiskikon|geschirr|sp[uü]e?lma|vaatwas",
    "dryer": "dryer|tumble|tumlare|t[oø]rketrommel|kuivausrumpu|trockner|droger",
    "washer": "washer|washing ?mach|tv[aä]ttmask|vaskemask|pesukon|waschmasch|wasmachine",
}
NOT_LAUNDRY = re.compile("hair|haar|hår|pressure|towel|handtuch|handdoek", re.IGNORECASE)


def find_appliances(hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
    """Return a name, a kind and the sensors of each, unless one of those is in use already."""
    found: dict[tuple[str, str], Answers] = {}
    for sensor in sensors_in(hass):
        tells_state = sensor.translation_key in RUN_STATE_KEYS.get(sensor.platform or "", ())
        kind = _kind_in(f"{sensor.name} {sensor.entity_id}")
        if kind and (tells_state or sensor.device_class == "power"):
            # A plug may be called "Shelly 3", and only its sensor "Dryer power".
            is_named = _kind_in(sensor.device_name or "") == kind
            name = (
                sensor.device_name
                if is_named
                else translated(hass, f"selector.kind.options.{kind}")
            )
            answers = found.setdefault((sensor.device, kind), {"name": name, "kind": kind})
            answers.setdefault("state_sensor" if tells_state else "power_sensor", sensor.entity_id)
    fields = ("power_sensor", "state_sensor")
    used = {each.get(field) for each in added for field in fields} - {None}
    return [each for each in found.values() if not used & set(map(each.get, fields))]


def _kind_in(name: str) -> str | None:
    words = "" if NOT_LAUNDRY.search(name) else name.replace("_", " ").casefold()
    return next((kind for kind, pattern in NAMES.items() if re.search(pattern, words)), None)
