"""Sets the demo's home up, through the same forms that a household fills in."""

from .api import Api, Json

DASHBOARD = "wattwhen-demo"
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


async def set_up_energy_dashboard(api: Api) -> None:
    """Name the meters, the solar forecast and the battery, which Wattwhen finds there."""
    (home,) = await api.command("config_entries/get", domain="demo_home")
    grid = {"stat_energy_from": "demo_home:bought", "stat_energy_to": "demo_home:sold"}
    solar = {
        "stat_energy_from": "demo_home:solar",
        "config_entry_solar_forecast": [home["entry_id"]],
    }
    await api.command(
        "energy/save_prefs", energy_sources=[{"type": "grid", **grid}, {"type": "solar", **solar}]
    )


async def set_up_dashboard(api: Api, cards: list[Json]) -> None:
    """Make a dashboard, and open Home Assistant on it."""
    await api.command(
        "lovelace/dashboards/create", url_path=DASHBOARD, title="Wattwhen", icon="mdi:clock-fast"
    )
    view = {"title": "Wattwhen", "type": "sections", "max_columns": 3, "sections": cards}
    await api.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})
    await api.command("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})

async def set_up_home(api): ...
