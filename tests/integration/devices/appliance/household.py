"""A day's prices, and the small steps that the appliances' tests share."""

from homeassistant.util import dt as dt_util

from tests.integration.home import MINUTE, ON_REQUEST, STOCKHOLM

DAYTIME = {"allowed_from": "07:00", "allowed_until": "23:00"}
ANY_HOUR = {"allowed_from": "00:00", "allowed_until": "00:00"}
SAVED = "sensor.wattwhen_money_saved"


def usual_day(moment):
    """Dear at 08:00 and 18:00, cheap at 13:30, and cheapest at 03:00."""
    there = moment.astimezone(STOCKHOLM)
    hour = there.hour + there.minute / 60
    bands = ((3, 4, 0.3), (1, 6, 0.4), (13, 14, 0.6), (11, 16, 0.7), (7, 10, 3), (17, 20, 3))
    return next((price for low, high, price in bands if low <= hour < high), 1.2)


async def view(home, name="dishwasher"):
    appliances = (await home.ask("get_plan"))["appliances"]
    return next(each for each in appliances if each["name"].lower() == name)


def warning(home, name="dishwasher"):
    return home.attribute(f"sensor.{name}_run_state", "warning")


def is_ready(home, name="dishwasher"):
    return home.state(f"switch.{name}_load_is_ready") == "on"


async def mark(home, name="dishwasher", position="on"):
    await home.call(f"switch.turn_{position}", f"switch.{name}_load_is_ready")


async def act(home, action, name="dishwasher", **data):
    await home.call(action, f"sensor.{name}_run_state", **data)


async def wait(home, minutes):
    await home.jump_to(dt_util.utcnow() + minutes * MINUTE)


async def add_pair(home, washer=None, dryer=None, **washer_answers):
    """Add a washer and a dryer that each take 1 kWh in an hour, and run only when asked."""
    washer_id = await home.add_simple(
        "Washer", kind="washer", schedule=ON_REQUEST | (washer or {}), **washer_answers
    )
    schedule = ON_REQUEST | {"after": washer_id} | (dryer or {})
    await home.add_simple("Dryer", kind="dryer", schedule=schedule)


def names(events):
    return [event.data["name"] for event in events]
