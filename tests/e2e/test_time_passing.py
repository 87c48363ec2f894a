"""A card that stays open while runs fall due and sensors fail."""

from playwright.sync_api import expect

from demo.clicks import card, lane
from demo.scenes import add_appliances


def entry_of(demo, domain):
    return demo.ask(lambda api: api.command("config_entries/get", domain=domain))[0]["entry_id"]


def plan_again(demo):
    view = demo.ask(lambda api: api.plan())
    demo.ask(lambda api: api.act("button.press", entity_id=view["entities"]["replan"]))


def test_runs_fall_due_and_are_started(page, demo):
    # The simulation starts the washer by itself, but knows no sauna.
    entry, plug = entry_of(demo, "wattwhen"), {"power_sensor": "sensor.demo_dryer_power"}
    demo.ask(lambda api: add_appliances(api, entry, {"Sauna": "other"}, **plug))
    both = ["sensor.sauna_run_state", "sensor.washer_run_state"]
    times = {"earliest_start": "14:15", "ready_by": "14:45"}
    demo.ask(lambda api: api.act("wattwhen.request_run", entity_id=both, **times))
    expect(card(page).get_by_text("Sauna: It cannot be ready in time.")).to_contain_text("15:15")
    expect(lane(page, "Sauna")).to_contain_text("14:15–15:15")

    demo.ask(lambda api: api.act("button.press", entity_id="button.demo_skip"))
    page.evaluate("clockAheadMilliseconds += 15 * 60_000")
    plan_again(demo)

    headline = card(page).locator(".next").filter(has_text="Sauna: start now")
    headline.get_by_role("button", name="I started it").click()
    expect(lane(page, "Sauna")).to_contain_text("Running until 15:")
    washer_plug = "document.querySelector('home-assistant').hass.states['sensor.demo_washer_power']"
    page.wait_for_function(f"{washer_plug}.state > 50")


def test_a_lost_sensor_is_named_until_it_is_back(page, demo):
    def disable(by):
        home = entry_of(demo, "demo_home")
        demo.ask(lambda api: api.command("config_entries/disable", entry_id=home, disabled_by=by))
        plan_again(demo)

    notice = card(page).get_by_text("A battery's or car's charge level cannot be read")
    disable("user")
    expect(notice).to_be_visible()
    expect(lane(page, "Dishwasher").locator(".run")).to_be_visible()
    disable(None)
    expect(notice).to_be_hidden()
