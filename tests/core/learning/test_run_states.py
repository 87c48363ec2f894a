import json
from importlib.util import find_spec
from pathlib import Path

import pytest

from custom_components.wattwhen.core.learning.run_states import (
    MEANINGS,
    RUN_STATE_KEYS,
    read_device_state,
    read_run_state,
)


@pytest.mark.parametrize(
    ("platform", "key", "words"),
    [
        ("home_connect", "operation_state", "ready delayedstart run pause finished"),
        ("miele", "status", "on waiting_to_start in_use pause program_ended"),
        ("smartthings", "dryer_job_state", "none delay_wash drying pause wrinkle_prevent"),
        ("lg_thinq", "current_state", "initial reserved spinning pause end"),
        ("lg_thinq", "current_state_for_location", "sleep reserved running error wrinkle_care"),
        ("whirlpool", "washer_state", "standby delay_countdown cycle_washing pause complete"),
        (None, None, "off Delayed-Start on unavailable Done"),
        ("miele", "some_other_sensor", "idle scheduled Washing unknown finished"),
    ],
)
def test_states_are_understood(platform, key, words):
    meanings = [read_run_state(platform, key, word) for word in words.split()]
    assert meanings == ["idle", "delayed", "running", None, "finished"]


@pytest.mark.parametrize(
    ("machine", "job", "meaning"),
    [
        ("stop", "none", "idle"),
        ("run", "none", None),
        ("run", "delay_wash", "delayed"),
        ("run", "wash", "running"),
        ("run", "unavailable", "running"),
        ("pause", "wash", None),
        ("run", "wrinkle_prevent", "finished"),
        ("stop", "finish", "finished"),
        ("stop", "wash", "idle"),
    ],
)
def test_smartthings_needs_both_of_its_sensors(machine, job, meaning):
    states = {"washer_job_state": job, "washer_machine_state": machine}
    assert read_device_state("smartthings", states) == meaning


def test_a_device_without_a_known_sensor_says_nothing():
    assert read_device_state("miele", {"door": "on"}) is None


@pytest.mark.parametrize("platform", RUN_STATE_KEYS)
def test_every_state_that_home_assistant_names_has_a_meaning(platform):
    folder = Path(find_spec("homeassistant").origin).parent / "components" / platform
    sensors = json.loads((folder / "strings.json").read_text())["entity"]["sensor"]
    named = {state for key in RUN_STATE_KEYS[platform] for state in sensors[key]["state"]}
    assert named
    assert named - set(MEANINGS[platform]) == set()
