"""What can be done from the card, and that Home Assistant really hears of it."""

import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from demo.clicks import card, form, lane, unfold


def appliance(view, name):
    return next(each for each in view["appliances"] if each["name"] == name)


def planned(demo, name, wanted=bool):
    """Return an appliance's part of the plan, once it is as wanted."""
    view = demo.ask(lambda api: api.plan(lambda view: wanted(appliance(view, name))))
    return appliance(view, name)


def clock(time):
    return f"{datetime.fromisoformat(time):%H:%M}"


def test_the_card_says_what_the_plan_says(page, demo):
    view = demo.ask(lambda api: api.plan())
    dishwasher = appliance(view, "Dishwasher")

    # The washer's time is sooner, but only the dishwasher is loaded.
    assert appliance(view, "Washer")["start"] < dishwasher["start"]
    expect(card(page).locator(".advice")).to_contain_text("Dishwasher: start")
    for each in view["appliances"]:
        row = lane(page, each["name"])
        expect(row).to_contain_text(f"{clock(each['start'])}–")
        expect(row.locator(".phase")).to_have_count(len(each["phases"]))
    expect(lane(page, "Dishwasher")).to_contain_text("Advice only: nothing is switched")
    expect(lane(page, "Dishwasher")).to_contain_text(f"saves {dishwasher['saving']:.2f} kr")
    expect(lane(page, "Battery")).to_contain_text(re.compile(r"On automatic: .+, confirmed 14:"))
    expect(lane(page, "Car")).to_contain_text("80 % by Thu 07:30")
    expect(lane(page, "Car").locator(".charge").first).to_be_visible()
    expect(card(page).locator(".totals")).to_contain_text(f"{view['cost']:.2f} kr")


def test_a_run_is_drawn_where_the_axis_puts_its_time(page, demo):
    start = datetime.fromisoformat(planned(demo, "Dishwasher")["start"])
    slider = card(page).get_by_role("slider")
    run = lane(page, "Dishwasher").locator(".run").bounding_box()

    page.mouse.move(run["x"] + 2, slider.bounding_box()["y"] + 50)

    expect(slider).to_contain_text(f"{start:%H:%M} ·")


def test_marking_a_load_ready_reaches_other_screens(open_page, demo):
    here, there = (lane(open_page(), "Dryer").get_by_role("switch") for _ in range(2))
    expect(there).not_to_be_checked()

    here.click()
    expect(there).to_be_checked()
    assert planned(demo, "Dryer")["ready"]

    there.click()
    expect(here).not_to_be_checked()


def test_a_ready_by_time_moves_the_run(page, demo):
    deadline = "2026-10-14T23:00:00+02:00"
    assert planned(demo, "Dishwasher")["end"] > deadline
    row = unfold(page, "Dishwasher")
    expect(row.get_by_role("option", name="Today 23:00")).to_have_count(1)
    # The programme takes two and a half hours.
    expect(row.get_by_role("option", name="Today 16:00")).to_have_count(0)

    row.get_by_label("Other time").select_option(label="Today 23:00")

    expect(row).to_contain_text("ready by 23:00")
    moved = planned(demo, "Dishwasher", lambda run: run["end"] and run["end"] <= deadline)
    assert moved["ready_by"] == deadline
    expect(row).to_contain_text(f"{clock(moved['start'])}–{clock(moved['end'])}")

    row.get_by_role("button", name="As usual").click()
    expect(row).not_to_contain_text("ready by 23:00")


def test_later_tonight_and_skip(page, demo):
    before = planned(demo, "Washer")["start"]
    row = unfold(page, "Washer")

    row.get_by_role("button", name="An hour later").click()
    later = planned(demo, "Washer", lambda run: run["start"] not in (None, before))["start"]
    assert datetime.fromisoformat(later) >= datetime.fromisoformat(before) + timedelta(hours=1)

    expect(row).to_contain_text("not before")

    row.get_by_role("button", name="Allow tonight").first.click()
    expect(row.get_by_role("button", name="Allow tonight")).to_have_count(0)
    tonight = planned(demo, "Washer", lambda run: run["any_hour_until"] and run["start"])
    assert tonight["any_hour_until"] == "2026-10-15T07:00:00+02:00"

    row.get_by_role("button", name="Skip this run").click()
    after = planned(demo, "Washer", lambda run: run["start"] not in (None, tonight["start"]))
    assert after["start"] > tonight["start"]


# A tank fills when the household comes back, so this goes before Away.
@pytest.mark.parametrize(
    ("name", "button"), [("Water tank", "Heat now"), ("Dehumidifier", "Run now for 1 h")]
)
def test_a_switched_device_is_turned_on_and_handed_back(page, demo, name, button):
    def device():
        view = demo.ask(lambda api: api.plan())
        return next(each for each in view["switched"] if each["name"] == name)

    row = unfold(page, name)
    expect(row.locator(".order").first).to_be_visible()
    expect(row.locator(".why")).not_to_contain_text("Working it out")
    expect(row.locator(".why")).not_to_contain_text("could not")

    row.get_by_role("button", name=button).click()
    expect(row).to_contain_text("set by hand")
    assert device()["on"]

    row.get_by_role("button", name="Follow the plan").first.click()
    expect(row).not_to_contain_text("set by hand")
    assert not device()["asked"]


def test_away_is_shown_and_ended(page):
    card(page).get_by_role("switch", name="Away").click()
    expect(lane(page, "Dishwasher")).to_contain_text("Resting while you are away")

    card(page).get_by_role("button", name="We are back").click()

    expect(lane(page, "Dishwasher").locator(".run")).to_be_visible()
    expect(card(page)).not_to_contain_text("Away is on")


def test_the_battery_is_overridden_for_a_time_and_handed_back(page, demo):
    def battery():
        return demo.ask(lambda api: api.plan())["batteries"][0]

    row = unfold(page, "Battery")
    row.get_by_role("button", name="3 h").click()
    row.get_by_role("button", name="Hold").click()

    expect(row).to_contain_text(re.compile(r"Hold until 17:\d\d\s· set by hand"))
    assert (battery()["mode"], battery()["overridden"]) == ("hold", True)
    row.get_by_role("button", name="8 h").click()
    expect(row).to_contain_text("Hold until 22:")
    row.get_by_role("button", name="Follow the plan").first.click()
    expect(row).not_to_contain_text("set by hand")
    assert not battery()["overridden"]


def test_control_is_chosen_in_the_row(page):
    row = unfold(page, "Battery")
    row.get_by_role("button", name="Advice only").click()
    expect(row).to_contain_text("nothing is switched")
    row.get_by_role("button", name="Automatic").click()
    expect(row).to_contain_text("On automatic")
    # Nothing is connected to the car, so it cannot be chosen there.
    car = unfold(page, "Car")
    expect(car.get_by_role("button", name="Automatic")).to_have_count(0)

    card(page).get_by_role("switch", name="Pause control").click()
    card(page).get_by_role("button", name="Resume").click()
    expect(row).to_contain_text("On automatic")

    car.get_by_role("button", name="Connect it").click()
    expect(form(page, "Change car").get_by_role("textbox", name="Name")).to_have_value("Car")


def test_each_choice_shows_its_bill_and_can_be_made(page, demo):
    card(page).get_by_role("button", name="Cost or climate").click()
    choices = card(page).locator(".choice")
    expect(choices.filter(has_text="kg")).to_have_count(5)
    cheapest, *_, greenest = (
        [float(figure) for figure in re.findall(r"\d+\.\d+", text)]
        for text in choices.all_inner_texts()
    )
    assert cheapest[0] < greenest[0]
    assert cheapest[1] > greenest[1]

    card(page).get_by_role("radio", name="Greenest").check()

    halfway = (cheapest[1] + greenest[1]) / 2
    view = demo.ask(lambda api: api.plan(lambda view: view["co2_kg"] < halfway))
    assert view["co2_weight"] == 1
    assert view["co2_kg"] == pytest.approx(greenest[1], rel=0.1)
    expect(card(page).get_by_role("button", name="Cost or climate")).to_contain_text("Greenest")


def test_a_start_shows_in_the_habit_until_it_is_undone(page, demo):
    deadline = {"entity_id": "sensor.washer_run_state", "earliest_start": "15:00"}
    demo.ask(lambda api: api.act("wattwhen.request_run", **deadline, ready_by="17:00"))
    planned(demo, "Washer", lambda run: run["start"] == "2026-10-14T15:00:00+02:00")
    row = unfold(page, "Washer")

    row.get_by_role("button", name="I started it").click()

    expect(row).to_contain_text("Running until")
    expect(row.locator(".dot")).to_have_count(1)
    expect(row).to_contain_text("Too few starts to tell a habit")

    row.get_by_role("button", name="Undo the start").click()

    expect(row).not_to_contain_text("Running until")
    expect(row.locator(".dot")).to_have_count(0)


def test_a_habit_is_put_in_words(page):
    row = unfold(page, "Washer")
    # A habit takes days to form, so the card is handed one.
    card(page).evaluate(
        """card => {
            card.plan.stop();
            card.plan.view.appliances[1].habit.usual_offset_minutes = -50;
            card.requestUpdate();
        }"""
    )
    expect(row).to_contain_text("You usually start 50 min early")


def test_savings_name_their_baseline_and_a_loss_is_a_loss(page):
    # Savings take a day to come, so the card is answered with some.
    devices = [
        {"name": "Washer", "kind": "appliance", "money": -1.9, "estimated": True},
        {"name": "Car", "kind": "car", "money": 40, "estimated": False},
        {"name": None, "kind": "peak_charge", "money": 20, "estimated": False},
    ]
    card(page).evaluate(
        """({hass: {connection}}, months) => {
            const send = connection.sendMessagePromise.bind(connection);
            connection.sendMessagePromise = async (message) =>
                message.type === "wattwhen/savings" ? {months} : send(message);
        }""",
        [{"month": "2026-09", "devices": devices}],
    )
    card(page).get_by_role("button", name="Savings").click()

    month = card(page).locator(".month")
    expect(month.locator("b")).to_have_text(["September 2026", "≈ 58.10 kr saved"])
    amounts = ["1.90 kr lost estimated", "40.00 kr saved", "20.00 kr saved"]
    expect(month.locator("dd")).to_have_text(amounts)
    expect(month).to_contain_text("Peak charge against the month's peaks with no planner")
    expect(month).to_contain_text("Car against charging as soon as it is plugged in")
