from homeassistant.helpers import issue_registry as ir

from tests.integration.home import today

STATUS = "sensor.wattwhen_plan_status"


def repairs(home):
    issues = ir.async_get(home.hass).issues.values()
    return [each.translation_placeholders for each in issues if each.domain == "wattwhen"]


async def test_a_sensor_that_is_gone_is_a_trouble_then_a_repair_and_clears_by_itself(home):
    home.power("unavailable")
    await home.add_simple(power_sensor="sensor.plug")
    assert home.attribute(STATUS, "troubles") == []
    home.hass.states.async_remove("sensor.plug")
    await home.jump_to(today("09:01"))
    assert (home.attribute(STATUS, "troubles"), repairs(home)) == (["sensor_missing"], [])
    await home.jump_to(today("09:32"))
    assert repairs(home) == [{"name": "Dishwasher", "entity": "sensor.plug"}]
    home.power(0)
    await home.jump_to(today("09:33"))
    assert (home.attribute(STATUS, "troubles"), repairs(home)) == ([], [])


async def test_a_removed_device_takes_its_repair_along(home):
    device = await home.add_simple(power_sensor="sensor.plug")
    await home.run_until(today("09:45"))
    assert repairs(home)
    home.hass.config_entries.async_remove_subentry(home.entry, device)
    await home.settle()
    assert not repairs(home)
