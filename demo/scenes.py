"""Unusual homes and days, which both the browser tests and the screenshots look at."""

import math
from datetime import UTC, datetime, timedelta
from pathlib import Path

from .api import Api, Json
from .household import add_device

# An autumn afternoon, with tomorrow's prices known.
USUAL_DAY = "2026-10-14T14:05"
# The same day before the auction, while electricity is dear.
MORNING = "2026-10-14T07:50"
# Dinner is over, and the night is cheap.
EVENING = "2026-10-14T19:35"
# The clocks go back in the night that follows.
BEFORE_LONG_NIGHT = "2026-10-24T18:05"
TEN_APPLIANCES = {
    "Dishwasher": "dishwasher",
    "Washer": "washer",
    "Dryer": "dryer",
    "Dishwasher in the guest house by the lake": "dishwasher",
    "Upstairs washer": "washer",
    "Drying cabinet": "dryer",
    "Pool pump": "other",
    "Sauna": "other",
    "Bread maker": "other",
    "Water heater": "other",
}


def write_stormy_prices(path: Path) -> Path:
    """Write prices around the long night that are below zero from about 01:00 to 05:00."""
    lowest = datetime(2026, 10, 25, 1, 30, tzinfo=UTC)
    rows = ["start_utc,price_eur_per_mwh"]
    for quarter in range(-5 * 96, 3 * 96):
        hours = quarter / 4
        price = 85 - 30 * math.cos(math.tau * hours / 12) - 170 * math.exp(-((hours / 3) ** 2))
        rows.append(f"{lowest + timedelta(hours=hours):%Y-%m-%dT%H:%M:%SZ},{price:.2f}")
    path.write_text("\n".join(rows))
    return path


async def add_appliances(api: Api, entry: str, kinds: dict[str, str], **answers: object) -> Json:
    """Add appliances by name and kind, and return the first plan with a start for each."""
    for name, kind in kinds.items():
        await add_device(api, entry, "appliance", {"name": name, "kind": kind, **answers})
    return await api.plan(
        lambda view: kinds.keys() <= {each["name"] for each in view["appliances"] if each["start"]}
    )


async def add_ten_appliances(api: Api, entry: str) -> Json:
    """Fill a home with appliances that may run at any hour."""
    all_day = {"allowed_from": "12:00:00", "allowed_until": "12:00:00"}
    return await add_appliances(api, entry, TEN_APPLIANCES, schedule=all_day)
