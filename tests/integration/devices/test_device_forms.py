import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.wattwhen.devices.car.form import CarFlow

DISHWASHER = {"name": "Dishwasher", "kind": "dishwasher"}
BATTERY = {
    "name": "B",
    "level_sensor": "sensor.level",
    "capacity_kwh": 9,
    "charge_kw": 3,
    "discharge_kw": 3,
}
CAR = {"name": "Car", "capacity_kwh": 60, "charge_kw": 11}


def programme(*phases):
    return DISHWASHER | {"programme": {"phases": list(phases)}}


def fields(form, section):
    return form["data_schema"].schema[section].schema.schema


def shown(schema, name):
    return (next(key for key in schema if key == name).description or {}).get("suggested_value")


@pytest.mark.parametrize(
    ("kind", "answers", "errors"),
    [
        ("appliance", DISHWASHER | {"name": "  "}, {"name": "bad_name"}),
        ("appliance", DISHWASHER | {"name": "x" * 61}, {"name": "bad_name"}),
        ("appliance", DISHWASHER | {"name": " washer"}, {"name": "name_taken"}),
        ("appliance", DISHWASHER | {"power_sensor": "sensor.level"}, {"power_sensor": "not_power"}),
        ("appliance", programme({"minutes": 0, "energy_kwh": 1}), {"base": "bad_programme"}),
        ("appliance", programme(*[{"minutes": 800, "energy_kwh": 1}] * 2), {"base": "too_long"}),
        ("battery", BATTERY | {"level_sensor": "sensor.plug"}, {"level_sensor": "not_a_level"}),
        ("battery", BATTERY | {"advanced": {"reserve_percent": 100}}, {"base": "reserve_too_high"}),
        ("car", CAR | {"advanced": {"min_charge_kw": 12}}, {"base": "lowest_above_highest"}),
        (
            "car",
            CAR | {"weekdays": {"other_departures": [{"weekday": "mon"}] * 2}},
            {"base": "weekday_twice"},
        ),
    ],
)
async def test_a_bad_answer_is_named_and_nothing_typed_is_lost(home, kind, answers, errors):
    home.level(50)
    home.power(0)
    await home.add_appliance("Washer")
    form = await home.form(kind, answers)
    assert form["errors"] == errors
    assert shown(form["data_schema"].schema, "name") == answers["name"]
    good = {"appliance": DISHWASHER, "battery": BATTERY, "car": CAR}[kind]
    done = await home.hass.config_entries.subentries.async_configure(form["flow_id"], good)
    assert done["type"] == "create_entry"
    await home.settle()


async def test_a_phase_that_cannot_be_is_counted_from_one(home):
    phases = [{"minutes": 30, "energy_kwh": 1}, {"minutes": 30, "energy_kwh": 1, "max_kw": 0.5}]
    form = await home.form("appliance", programme(*phases))
    assert form["description_placeholders"]["detail"].startswith("phase 2: ")


async def test_the_programme_in_use_is_shown_and_becomes_ones_own_only_when_edited(home):
    await home.add_appliance()
    flows = home.hass.config_entries.subentries
    for edit, kept in ((0, 0), (1, 5)):
        form = await home.form("appliance", name="Dishwasher")
        phases = [dict(row) for row in shown(fields(form, "programme"), "phases")]
        assert phases[1] == {"name": "Heat", "minutes": 15, "energy_kwh": 0.45}
        phases[1]["energy_kwh"] += edit
        done = await flows.async_configure(form["flow_id"], programme(*phases))
        await home.settle()
        assert done["reason"] == "reconfigure_successful"
        assert len(home.subentry("Dishwasher").data["programme"]["phases"]) == kept
    assert sum(home.coordinator.data.plan.appliances[0].energy_kwh) == pytest.approx(2)


async def test_the_form_opens_while_the_home_is_unloaded(home):
    await home.add_appliance()
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    form = await home.form("appliance", name="Dishwasher")
    assert len(shown(fields(form, "programme"), "phases")) == 5


async def test_no_appliance_can_be_made_to_wait_for_itself(home):
    washer = await home.add_appliance("Washer")
    dryer = await home.add_appliance("Dryer", schedule={"after": washer})
    await home.add_appliance("Iron", schedule={"after": dryer})
    await home.add_appliance()
    choices = fields(await home.form("appliance", name="Washer"), "schedule")["after"]
    assert [each["label"] for each in choices.config["options"]] == ["Dishwasher"]


async def test_removing_a_device_frees_its_followers_and_leaves_nothing(home):
    washer = await home.add_appliance("Washer")
    await home.add_appliance("Dryer", schedule={"after": washer})
    home.hass.config_entries.async_remove_subentry(home.entry, washer)
    await home.settle()
    devices = dr.async_entries_for_config_entry(dr.async_get(home.hass), home.entry.entry_id)
    assert {device.name for device in devices} == {"Wattwhen", "Dryer"}
    assert washer not in home.coordinator.memory.to_dict()["appliances"]
    assert home.start("dryer") is not None
    assert (await home.form("appliance", name="Dryer"))["type"] == "form"


async def test_entities_that_a_setting_no_longer_gives_are_removed(home):
    await home.add_car()
    assert home.hass.states.get("number.car_charge_level")
    home.level(40)
    await home.form("car", CAR | {"level_sensor": "sensor.level"}, "Car")
    assert home.hass.states.get("number.car_charge_level") is None


async def test_a_battery_can_be_changed(home):
    await home.add_battery()
    await home.form("battery", BATTERY, "Battery")
    assert [(b.name, b.capacity_kwh) for b in home.coordinator.problem.batteries] == [("B", 9)]


async def test_two_devices_renamed_alike_are_both_planned(home):
    await home.add_appliance()
    await home.add_appliance("Washer")
    home.hass.config_entries.async_update_subentry(
        home.entry, home.subentry("Washer"), title="Dishwasher"
    )
    await home.settle()
    assert [run.name for run in home.coordinator.data.plan.appliances] == [
        "Dishwasher",
        "Dishwasher 2",
    ]


async def test_one_device_too_many_is_refused_at_once(home, monkeypatch):
    monkeypatch.setattr(CarFlow, "most", 1)
    await home.add_battery()
    assert (await home.form("car"))["reason"] == "too_many"


async def test_a_sensor_whose_id_is_changed_is_followed(home):
    registry = er.async_get(home.hass)
    registry.async_get_or_create("sensor", "inverter", "1", suggested_object_id="level")
    await home.add_battery()
    registry.async_update_entity("sensor.level", new_entity_id="sensor.charge")
    home.level(80, "sensor.charge")
    await home.settle()
    assert home.coordinator.problem.batteries[0].initial_kwh == 8


@pytest.mark.parametrize(("kind", "kwh"), [("battery", 10), ("car", 60)])
async def test_a_new_battery_or_car_begins_with_a_typical_size(home, kind, kwh):
    assert shown((await home.form(kind))["data_schema"].schema, "capacity_kwh") == kwh


async def test_the_form_of_a_follower_shows_its_leader_and_its_own_kind_of_programme(home):
    washer = await home.add_appliance("Washer", "washer")
    await home.add_appliance("Dryer", "dryer", schedule={"after": washer})
    form = await home.form("appliance", name="Dryer")
    assert shown(fields(form, "schedule"), "after") == washer
    assert [row["name"] for row in shown(fields(form, "programme"), "phases")] == ["Dry", "Cool"]
