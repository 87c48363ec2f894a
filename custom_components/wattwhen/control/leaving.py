"""Hands the devices back when the home is not running: it is removed, disabled, or has failed."""

import asyncio
from collections.abc import Awaitable, Iterable
from datetime import timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from .delivery import Stage
from .hand_back import HandBack, stored_hand_backs
from .memory import ControlStore

# Home Assistant gives its shutdown jobs 20 seconds in all.
STOP_WITHIN_SECONDS = 15
TRY_EVERY = timedelta(minutes=1)
_STOP_TRYING: HassKey[CALLBACK_TYPE] = HassKey(f"{DOMAIN}_stop_handing_back")


async def async_remove_control(hass: HomeAssistant, entry_id: str) -> None:
    """Hand every device back, and delete the store."""
    store = ControlStore(hass, entry_id)
    await store.async_open()
    await async_let_go(hass, store)
    store.make_read_only()
    await store.async_remove()


async def async_let_go(hass: HomeAssistant, store: ControlStore) -> None:
    """Hand every device back. One that is offline is waited for, until Home Assistant stops."""
    stop_letting_go(hass)
    left = stored_hand_backs(hass, store, store.memory.changes)

    async def try_one(key: str, hand_back: HandBack) -> None:
        stage = Stage.UNAVAILABLE
        try:
            stage = (await hand_back.async_pursue_alone()).stage
        finally:
            if stage == Stage.DONE:
                del left[key]
            elif stage >= Stage.WAITING:
                hand_back.warn_for_good()

    async def try_all() -> None:
        await async_all_in_time([try_one(key, each) for key, each in left.items()])
        await store.async_keep()

    async def try_again(_: object) -> None:
        await try_all()
        if not left:
            stop_letting_go(hass)

    await try_all()
    if left:
        hass.data[_STOP_TRYING] = async_track_time_interval(
            hass, try_again, TRY_EVERY, cancel_on_shutdown=True
        )


@callback
def stop_letting_go(hass: HomeAssistant) -> None:
    """Stop waiting for offline devices, since a home that starts may give them new orders."""
    if stop := hass.data.pop(_STOP_TRYING, None):
        stop()


async def async_all_in_time(jobs: Iterable[Awaitable[object]]) -> None:
    """Run jobs side by side, and cut short those that hang."""
    try:
        async with asyncio.timeout(STOP_WITHIN_SECONDS):
            await asyncio.gather(*jobs)
    except TimeoutError:
        LOGGER.warning("A device did not answer while it was being handed back")
