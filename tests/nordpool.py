"""Home Assistant's real Nord Pool integration, on generated replies.

market = await async_set_up_nordpool(hass, aioclient_mock)
market.sensor              # the entity to pick
market.price(moment)       # per kWh, as generated
market.down = True         # the portal stops answering
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from aiohttp import ClientConnectionError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pynordpool import API
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

CET = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)
QUARTER = timedelta(minutes=15)


def usual_price(moment):
    """Per kWh: dear around 08:00 and 18:00 CET, cheap at 13:30, cheapest at 03:00."""
    local = moment.astimezone(CET)
    hour = local.hour + local.minute // 15 / 4
    bumps = ((8, 0.9), (18, 1.3), (13.5, -0.35), (3, -0.55))
    shape = sum(height * math.exp(-(((hour - at) / 2) ** 2)) for at, height in bumps)
    noise = random.Random(int(moment.timestamp()) // 900).uniform(-0.01, 0.01)
    return round(0.8 + shape + noise, 5)


def starts_on(day, zone=CET, step=QUARTER):
    first, last = (datetime.combine(d, time(), zone).astimezone(UTC) for d in (day, day + DAY))
    return [first + n * step for n in range((last - first) // step)]


@dataclass
class Market:
    """The far end. Every field can be changed while a test runs."""

    area: str = "SE3"
    currency: str = "SEK"
    price: Callable[[datetime], float] = usual_price
    # When tomorrow's prices come out, in CET. None is never.
    published_at: time | None = time(13)
    down: bool = False
    # Whole replies by ISO date, served instead of generated ones.
    replies: dict[str, dict] = field(default_factory=dict)
    asked: list[date] = field(default_factory=list)
    sensor: str = ""
    entry: MockConfigEntry | None = None

    def is_published(self, day):
        now = dt_util.utcnow().astimezone(CET)
        out = self.published_at is not None and now.time() >= self.published_at
        return day <= now.date() + out * DAY

    def reply(self, day):
        def stamp(moment):
            return f"{moment:%Y-%m-%dT%H:%M:%SZ}"

        prices = {start: round(self.price(start) * 1000, 2) for start in starts_on(day)}
        return {
            "deliveryDateCET": day.isoformat(),
            "updatedAt": f"{day - DAY}T11:58:07.1234567Z",
            "currency": self.currency,
            "exchangeRate": 1.0,
            "multiAreaEntries": [
                {
                    "deliveryStart": stamp(start),
                    "deliveryEnd": stamp(start + QUARTER),
                    "entryPerArea": {self.area: price},
                }
                for start, price in prices.items()
            ],
            "blockPriceAggregates": [],
            "areaStates": [{"state": "Final", "areas": [self.area]}],
            "areaAverages": [{"areaCode": self.area, "price": sum(prices.values()) / len(prices)}],
        }

    async def answer(self, method, url, data):
        day = date.fromisoformat(url.query["date"])
        self.asked.append(day)
        if self.down:
            return AiohttpClientMockResponse(method, url, exc=ClientConnectionError())
        if not self.is_published(day):
            return AiohttpClientMockResponse(method, url, status=204)
        reply = self.replies.get(day.isoformat()) or self.reply(day)
        return AiohttpClientMockResponse(method, url, json=reply)


async def async_set_up_nordpool(hass, aioclient_mock, **fields):
    """Set the integration up at the present (frozen) time. `fields` are those of Market."""
    market = Market(**fields)
    aioclient_mock.get(f"{API}/DayAheadPrices", side_effect=market.answer)
    market.entry = MockConfigEntry(
        domain="nordpool",
        title="Nord Pool",
        data={"areas": [market.area], "currency": market.currency},
    )
    market.entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(market.entry.entry_id)
    await hass.async_block_till_done()
    market.sensor = er.async_get(hass).async_get_entity_id(
        "sensor", "nordpool", f"{market.area}-current_price"
    )
    return market
