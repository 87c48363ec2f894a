"""Runs the scheduler away from the event loop."""

import asyncio
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from homeassistant.core import HomeAssistant, callback

TIME_LIMIT_SECONDS = 30.0


class Solver:
    """One job at a time, so that a small computer keeps a core for everything else."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._turn = asyncio.Lock()
        self._stop = threading.Event()

    async def async_run[T](self, job: Callable[..., T], *args: Any) -> T:
        """Run a function of the core that takes `time_limit` and `stop`."""
        async with self._turn:
            return await self._hass.async_add_executor_job(
                partial(job, *args, time_limit=TIME_LIMIT_SECONDS, stop=self._stop)
            )

    @callback
    def stop(self) -> None:
        """Interrupt the job under way, and every later one."""
        self._stop.set()
