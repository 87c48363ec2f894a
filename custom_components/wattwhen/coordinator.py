"""Keeps the plan current, as inputs change and as time passes."""

from dataclasses import replace
from datetime import datetime
from typing import Any, Literal, get_args, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import async_track_utc_time_change
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .const import DOMAIN, HORIZON_SLOTS, LOGGER, SLOT_HOURS, SLOT_MINUTES
from .control.control import Control
from .control.memory import ControlStore
from .core.errors import StoppedError
from .core.plan import Unmet
from .core.problem import Problem
from .core.slots import Slots
from .devices.device import Device
from .devices.household import Household
from .devices.part import Situation
from .devices.peak_savings import PeakSavings
from .devices.savings import Savings
from .helpers.clock import slot_start
from .helpers.texts import translated
from .planning.announcer import Announcer
from .planning.executor import Solver
from .planning.rounds import Planned, Round, empty_house
from .planning.settings import PlanningSettings
from .planning.trials import Trials
from .sources import Sources
from .storage.store import MemoryStore

type WattwhenEntry = ConfigEntry[Coordinator]
Status = Literal["waiting", "ok", "partial", "stale", "failed"]
STATUSES: tuple[Status, ...] = get_args(Status)

SETTLE_SECONDS = 1.0
FAILED_ISSUE = "planning_failed"
FAILURES_BEFORE_REPAIR = 3


class Coordinator(DataUpdateCoordinator[Planned | None]):
    """`data` is the last good plan. A round that fails leaves it, and every entity, in place."""

    config_entry: WattwhenEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: WattwhenEntry,
        store: MemoryStore,
        control_store: ControlStore,
    ) -> None:
        self._replans: Debouncer[Any] = Debouncer(
            hass, LOGGER, cooldown=SETTLE_SECONDS, immediate=False, background=True
        )
        super().__init__(
            hass, LOGGER, config_entry=entry, name=DOMAIN, request_refresh_debouncer=self._replans
        )
        now = dt_util.utcnow()
        self.memory = store.memory
        self.solver = Solver(hass)
        self.settings = PlanningSettings.from_dict(entry.options.get("planning", {}))
        self.household = Household(self, self.memory.household)
        self.sources: Sources = Sources(
            hass, entry, scheduled_meters=self.household.meters, on_change=self.replan_soon
        )
        self.savings = Savings(self.memory.savings, self.sources.past)
        self._peak_savings = PeakSavings(self.savings, self.sources, self.save_soon)
        # The latest problem, also one that found no plan: that is the one to report.
        self.problem: Problem | None = None
        self.error: str | None = None
        self._store = store
        self._announcer = Announcer(hass, entry, store, self._show)
        self._slot = slot_start(now)
        self._failures = 0
        # None until the first round has looked.
        self._has_prices: bool | None = None
        self._outdated = False
        self._in_round = False
        self._stopped = False
        self.control = Control(self, control_store)
        self.trials = Trials(self, self.memory.household, self.solver, self.control.adapt_copy)

    @callback
    def start(self) -> None:
        """Begin watching and planning. The entities exist by now."""
        hass, on_unload = self.hass, self.config_entry.async_on_unload
        on_unload(async_track_utc_time_change(hass, self._tick, second=0))
        on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self.async_stop))
        self._announcer.start(self._tick)
        self.household.start()
        self._outdated = True
        self.control.start()
        self.config_entry.async_create_background_task(hass, self.async_refresh(), "first plan")

    @property
    def awake(self) -> bool:
        return self._announcer.awake and not self._stopped

    @property
    def planning(self) -> bool:
        is_new_slot = slot_start(dt_util.utcnow()) != self._slot
        return self._outdated or self._in_round or is_new_slot

    @property
    def can_plan(self) -> bool:
        return self._has_prices is not False and self.error is None

    @property
    def unmet(self) -> list[Unmet]:
        """What will not go as asked. A device's own account of a cause replaces the plan's."""
        now = dt_util.utcnow()
        own = [each for device in self.household for each in device.unmet(now)]
        told = {each.name for each in own}
        planned = self.data.unmet if self.data else ()
        return own + [self._worded(each) for each in planned if each.name not in told]

    @property
    def troubles(self) -> list[str]:
        return sorted(self.sources.troubles | self.household.troubles | self.control.troubles)

    @property
    def status(self) -> Status:
        if self.error:
            return "failed"
        if self.data is None:
            return "waiting"
        if not self._has_prices or "no_prices" in self.troubles:
            return "stale"
        return "partial" if self.unmet or self.troubles else "ok"

    def _worded(self, unmet: Unmet) -> Unmet:
        """Put one of the scheduler's own reasons, which are English, in the home's language."""
        if self.hass.config.language.startswith("en") or unmet.cause == "target":
            return unmet
        return replace(
            unmet, reason=translated(self.hass, f"exceptions.unmet_{unmet.cause}.message")
        )

    @callback
    def announce(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        self._announcer.queue(event_type, device, data)

    @callback
    def save_soon(self) -> None:
        if not self._stopped:
            self._announcer.flush_soon()

    @callback
    def changed(self) -> None:
        self.save_soon()
        self.replan_soon()

    @callback
    def replan_soon(self) -> None:
        if not self._stopped:
            self._outdated = True
            self._replans.async_schedule_call()

    @override
    async def _async_update_data(self) -> Planned | None:
        if self._stopped:
            return self.data
        now = dt_util.utcnow()
        self.household.advance(now)
        # This round takes in every change so far, so none needs another.
        self._replans.async_cancel()
        self._outdated, self._in_round = False, True
        planned = None
        try:
            planned = await self._async_plan(now)
        except StoppedError:
            pass
        except Exception as error:
            self._note_failure(error)
        self._in_round = False
        if planned:
            self._note_success()
            self.household.advance(dt_util.utcnow())
        if self._outdated:
            # The debouncer drops a call whose time comes during a round.
            self.replan_soon()
        return planned or self.data

    async def _async_plan(self, now: datetime) -> Planned | None:
        slots = Slots.containing(now, SLOT_MINUTES, HORIZON_SLOTS)
        if self._peak_savings.is_due(now):
            self.config_entry.async_create_background_task(
                self.hass, self._peak_savings.async_count(now), "peak savings", eager_start=False
            )
        outlook = self.sources.outlook(slots)
        self._has_prices = outlook is not None
        if outlook is None:
            return None
        self.savings.use_currency(outlook.currency)
        self.savings.settle(now)
        house = empty_house(slots, outlook, self.settings, self.memory.co2_weight)
        house = self.control.measured(house, now)
        this_round = Round(self.household, Situation(now=now, house=house, outlook=outlook))
        self.problem = this_round.problem
        planned = await self.solver.async_run(this_round.solve, self.solver.warm_start)
        if self._stopped:
            return None
        self.problem = planned.problem
        self.sources.expect_import(slots.start, planned.plan.grid_kwh[0] / SLOT_HOURS)
        this_round.publish()
        return planned

    def _note_failure(self, error: Exception) -> None:
        if self.error is None:
            LOGGER.error("Planning failed, so the last plan stays", exc_info=error)
        self.error = f"{type(error).__name__}: {error}"
        self._failures += 1
        if self._failures == FAILURES_BEFORE_REPAIR:
            ir.async_create_issue(
                self.hass,
                DOMAIN,
                FAILED_ISSUE,
                is_fixable=False,
                severity=ir.IssueSeverity.ERROR,
                translation_key=FAILED_ISSUE,
            )

    def _note_success(self) -> None:
        if self.error:
            LOGGER.info("Planning works again")
            ir.async_delete_issue(self.hass, DOMAIN, FAILED_ISSUE)
        self.error, self._failures = None, 0

    @callback
    def _show(self) -> None:
        if not self._stopped:
            self.household.advance(dt_util.utcnow())
            self.async_update_listeners()

    @callback
    def _tick(self, _: datetime) -> None:
        if self._stopped:
            return
        now = dt_util.utcnow()
        self.household.tick(now)
        self._show()
        self._store.save_eventually()
        if slot_start(now) != self._slot:
            self._slot = slot_start(now)
            self.replan_soon()

    async def async_stop(self, _: Event | None = None) -> None:
        """Interrupt any solve, and write the store."""
        self._stopped = True
        self.solver.stop()
        ir.async_delete_issue(self.hass, DOMAIN, FAILED_ISSUE)
        await self._store.async_save()
