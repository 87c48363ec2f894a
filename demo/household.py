"""Sets the demo's home up, through the same forms that a household fills in."""

from .api import Api, Json

DASHBOARD = "wattwhen-demo"
CROWNS = ("SEK", "NOK", "DKK")
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
AUTOMATIC = {"control": "automatic"}
ABOUT = (
    "### A simulated home\n"
    "Its machines start when they are loaded and their time has come, and its battery, car and "
    "water tank follow the plan, through a connected inverter and a relay. "
    "Its sun and its everyday load are generated.\n\n"
    "[Wattwhen's settings](/config/integrations/integration/wattwhen)"
)


async def set_up_home(api: Api, currency: str) -> Json:
    """Set up a home that has a little of everything, and return its first whole plan."""
    # Amounts below are in crowns, of which a euro or a pound is about ten.
    crown = 1.0 if currency in CROWNS else 0.1
    await _set_up_energy_dashboard(api)
    entry = await set_up_prices(api, fee=round(0.45 * crown, 3))
    for form, answers in _options(crown).items():
        preview: list[Json] = [{}] if form == "bill" else []
        await api.fill_in("options/flow", entry, {"next_step_id": form}, answers, *preview)
    await _add_devices(api, entry, crown)
    await _set_up_dashboard(api)

    plan = await api.plan(lambda view: len(view["appliances"] + view["batteries"]) == 5)
    # The washer is left empty, for the visitor to load.
    await api.act("switch.turn_on", entity_id=plan["appliances"][0]["entities"]["load_ready"])
    return await api.plan(_is_whole)


async def set_up_prices(api: Api, *, fee: float) -> str:
    """Go through Wattwhen's first form and its preview, and return the new entry's ID."""
    sensors = {"price_sensor": "sensor.demo_price", "co2_sensor": "sensor.demo_co2", "fee": fee}
    created = await api.fill_in("flow", "wattwhen", sensors, {})
    return str(created["result"]["entry_id"])


async def add_device(api: Api, entry: str, kind: str, *answers: Json) -> None:
    """Fill in a device's form, and the steps that follow it."""
    await api.fill_in("subentries/flow", [entry, kind], *answers)


def _is_whole(view: Json) -> bool:
    unmet = {wish["name"] for wish in view["unmet"]}
    return bool(
        view["appliances"][0]["ready"]
        and all(each["start"] or each["name"] in unmet for each in view["appliances"])
        and all(battery["levels"] for battery in view["batteries"])
        and sum(bool(each["periods"]) for each in view["switched"]) == 2
        and any(slot["co2"] is not None and slot["solar_kw"] for slot in view["slots"])
    )


def _options(crown: float) -> dict[str, Json]:
    daytime = {"price": 0.3 * crown, "start": "06:00:00", "end": "22:00:00", "weekdays": WORKDAYS}
    return {
        "bill": {"grid_fees": [daytime]},
        "export": {"export_bonus": round(0.05 * crown, 3)},
        "peak": {"peak_price": 60 * crown, "free_peak_kw": 6},
        "connection": {"fuse_amperes": 20},
    }


async def _add_devices(api: Api, entry: str, crown: float) -> None:
    def appliance(name: str, **schedule: object) -> Json:
        kind = name.lower()
        sensor = f"sensor.demo_{kind}_power"
        return {"name": name, "kind": kind, "power_sensor": sensor, "schedule": schedule}

    night = {"allowed_from": "19:00:00", "allowed_until": "07:00:00"}
    await add_device(api, entry, "appliance", appliance("Dishwasher", **night))
    await add_device(api, entry, "appliance", appliance("Washer"))
    plan = await api.plan(lambda view: len(view["appliances"]) == 2)
    await add_device(api, entry, "appliance", appliance("Dryer", after=plan["appliances"][1]["id"]))

    devices = await api.command("config/device_registry/list")
    (inverter,) = (each["id"] for each in devices if each["name"] == "Demo inverter")
    battery = {
        "name": "Battery",
        "level_sensor": "sensor.demo_battery_level",
        "capacity_kwh": 10,
        "charge_kw": 5,
        "discharge_kw": 5,
        "connect_to": f"demo_home {inverter}",
        "advanced": {"wear_cost": 0.2 * crown},
    }
    await add_device(api, entry, "battery", battery, AUTOMATIC)
    car = {
        "name": "Car",
        "level_sensor": "sensor.demo_car_level",
        "plugged_sensor": "binary_sensor.demo_car_cable",
        "capacity_kwh": 60,
        "charge_kw": 11,
        "target_percent": 80,
        "departure": "07:30:00",
    }
    await add_device(api, entry, "car", car)
    tank = {
        "name": "Water tank",
        "switch": "switch.demo_tank_relay",
        "litres": 300,
        "temperature_sensor": "sensor.demo_tank_temperature",
        "power_sensor": "sensor.demo_tank_power",
        # A visitor should not have to wait two weeks for its first plan.
        "advanced": {"days_to_watch": 0},
    }
    await add_device(api, entry, "tank", tank, AUTOMATIC)
    daily = {
        "name": "Dehumidifier",
        "switch": "switch.demo_dehumidifier_relay",
        "hours_per_day": 3,
        "kw": 0.4,
    }
    await add_device(api, entry, "daily_hours", daily, AUTOMATIC)


async def _set_up_energy_dashboard(api: Api) -> None:
    """Name the meters and the solar forecast, which Wattwhen finds there."""
    (home,) = await api.command("config_entries/get", domain="demo_home")
    grid = {"stat_energy_from": "demo_home:bought", "stat_energy_to": "demo_home:sold"}
    solar = {
        "stat_energy_from": "demo_home:solar",
        "config_entry_solar_forecast": [home["entry_id"]],
    }
    await api.command(
        "energy/save_prefs",
        energy_sources=[
            {"type": "grid", "cost_adjustment_day": 0, **grid},
            {"type": "solar", **solar},
        ],
    )


async def _set_up_dashboard(api: Api) -> None:
    """Make a dashboard, and open Home Assistant on it."""
    machines = ("dishwasher", "washer", "dryer")
    beside = [
        {"type": "markdown", "content": ABOUT},
        *(
            {"type": "tile", "entity": entity, "grid_options": {"columns": "full"}}
            for entity in ("sensor.demo_price", "sensor.demo_co2")
        ),
        {"type": "entities", "entities": [f"button.demo_{name}_start" for name in machines]},
    ]
    sections = [
        {"type": "grid", "column_span": 2, "cards": [{"type": "custom:wattwhen-card"}]},
        {"type": "grid", "cards": beside},
    ]
    view = {"title": "Demo home", "type": "sections", "max_columns": 3, "sections": sections}
    await api.command(
        "lovelace/dashboards/create",
        url_path=DASHBOARD,
        title="Demo home",
        icon="mdi:home-lightning-bolt",
    )
    await api.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})
    await api.command("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})
