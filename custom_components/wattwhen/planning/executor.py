"""Runs the scheduler away from the event loop."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from homeassistant.core import HomeAssistant, callback

from ..core.errors import StoppedError
from ..core.scheduler import WarmStart

TIME_LIMIT_SECONDS = 30.0


class Solver:
    """One job at a time, so that a small computer keeps a core for everything else."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._turn = asyncio.Lock()
        self._stop = threading.Event()
        # Each round begins from the plan of the round before. Other jobs leave it alone.
        self.warm_start = WarmStart()
        # The jobs that go first, waiting or running, and what interrupts any other for them.
        self._urgent = 0
        self._give_way = threading.Event()

    async def async_run[T](self, job: Callable[..., T], *args: Any) -> T:
        """Run a function of the core that takes `time_limit` and `stop`."""
        self._urgent += 1
        self._give_way.set()
        try:
            async with self._turn:
                return await self._async_execute(job, args, self._stop)
        finally:
            self._urgent -= 1

    async def async_run_aside[T](self, job: Callable[..., T], *args: Any) -> T:
        """Run a job that no order waits for. It gives way to any other, and then starts anew."""
        while not self._stop.is_set():
            async with self._turn:
                if self._urgent or self._stop.is_set():
                    continue
                self._give_way.clear()
                try:
                    return await self._async_execute(job, args, self._give_way)
                except StoppedError:
                    continue
        raise StoppedError("Wattwhen is stopping.")

    @callback
    def stop(self) -> None:
        """Interrupt the job under way, and every later one."""
        self._stop.set()
        self._give_way.set()

    async def _async_execute[T](
        self, job: Callable[..., T], args: tuple[Any, ...], stop: threading.Event
    ) -> T:
        return await self._hass.async_add_executor_job(
            _in_new_thread, partial(job, *args, time_limit=TIME_LIMIT_SECONDS, stop=stop)
        )


def _in_new_thread[T](job: Callable[[], T]) -> T:
    """Keep each of Home Assistant's many threads from holding on to a solve's worth of memory.

    The C library keeps what a thread has freed for that thread, and passes it on when it ends.
    """
    with ThreadPoolExecutor(1, "wattwhen") as thread:
        return thread.submit(job).result()
