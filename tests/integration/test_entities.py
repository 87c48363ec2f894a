"""Every entity of a whole home, as its household sees it. Renew with `--snapshot-update`."""

import re

from homeassistant.helpers import entity_registry as er

from tests.nordpool import usual_price
from tests.released.household import furnish

# What tests/released pins, and what the line shows in another way.
LEFT_OUT = {"device_class", "state_class", "options", "friendly_name", "unit_of_measurement"}


def line(state):
    unit = state.attributes.get("unit_of_measurement")
    shown = [f"{state.entity_id} = {state.state} {unit or ''}".strip()]
    shown += [
        f"    {name}: {value}" for name, value in state.attributes.items() if name not in LEFT_OUT
    ]
    # A solver's last digits differ from one computer to the next.
    return re.sub(r"(?<![:\d])\d+\.\d{3,}", lambda n: f"{float(n[0]):.2f}", "\n".join(shown))


async def test_a_monday_morning(hass, bare, snapshot):
    await furnish(bare, usual_price)
    entities = er.async_entries_for_config_entry(er.async_get(hass), bare.entry.entry_id)
    names = {None: "Home"} | {key: each.title for key, each in bare.entry.subentries.items()}
    for key, name in names.items():
        own = sorted(each.entity_id for each in entities if each.config_subentry_id == key)
        assert "\n".join(line(hass.states.get(each)) for each in own) == snapshot(name=name)
