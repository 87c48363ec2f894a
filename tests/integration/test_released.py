"""What each release stored must open whole. Add a file per release, and never change one."""

import json
from pathlib import Path

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.wattwhen.storage.store import MemoryStore

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request, bare, hass_storage):
    saved = json.loads(request.param.read_text())
    hass_storage.update(json.loads(json.dumps(saved["stores"])))
    bare.freezer.move_to(saved["saved_at"])
    return saved


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old, strict=True))
    return new == old


def add_entry(hass, release):
    saved = dict(release["entry"])
    entry = MockConfigEntry(domain="wattwhen", subentries_data=saved.pop("subentries"), **saved)
    entry.add_to_hass(hass)
    return entry


async def test_nothing_in_its_store_is_lost(hass, release):
    entry_id = add_entry(hass, release).entry_id
    store = MemoryStore(hass, entry_id)
    await store.async_load()
    assert holds(store.memory.to_dict(), release["stores"][f"wattwhen.{entry_id}"]["data"])


async def test_its_home_comes_back_as_it_was(hass, bare, release):
    bare.entry = add_entry(hass, release)
    # The price sensor is still down, so the stored prices must serve.
    hass.states.async_set("sensor.prices", "unavailable")
    bare.level(50)
    bare.power(0)
    assert await hass.config_entries.async_setup(bare.entry.entry_id)
    await bare.settle()
    entities = er.async_entries_for_config_entry(er.async_get(hass), bare.entry.entry_id)
    assert holds({each.unique_id: each.entity_id for each in entities}, release["entities"])
    assert {each: bare.state(each) for each in release["states"]} == release["states"]
    assert not [key for domain, key in ir.async_get(hass).issues if domain == "wattwhen"]
