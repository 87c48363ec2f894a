"""Plans a copy of the home with one thing changed, to learn what that change would do."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry

from ..core.problem import Problem
from ..core.scheduler.check.peak import peak_bill
from ..core.scheduler.inputs.weights import weigh
from ..core.tradeoffs import comparable_bill
from ..devices.device import Device, Home
from ..devices.household import Household, HouseholdMemory
from ..devices.part import Situation
from ..devices.savings import Savings, SavingsMemory
from .executor import Solver
from .rounds import Planned, Round

# Enough for every button and reason of a few rows of the card.
KEPT_OUTCOMES = 40


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A plan that is never published. `loads` has each planned device's kWh per slot, by ID."""

    bill: float
    # What the search weighed, in money. Unlike the bill, it allows for early and late starts, and
    # is free of the few cents by which a battery's orders differ between two equally good plans.
    objective: float
    # The least that this could be, which is also free of how a tank was rounded to whole slots.
    bound: float
    # The part of the bill that is peak charges.
    peak_fees: float
    # How far the bill may be from the best one, if the search ran short of time.
    doubt: float
    loads: dict[str, Sequence[float]]
    misses: int


class _SilentHome:
    """The home as a copy of a device sees it. Nothing that the copy does gets out."""

    def __init__(self, real: Home) -> None:
        self._real = real
        self.hass = real.hass
        self.sources = real.sources
        self.savings = Savings(SavingsMemory(), real.sources.past)

    @property
    def config_entry(self) -> ConfigEntry:
        return self._real.config_entry

    @property
    def awake(self) -> bool:
        return self._real.awake

    @property
    def can_plan(self) -> bool:
        return self._real.can_plan

    def announce(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        pass

    def save_soon(self) -> None:
        pass

    def changed(self) -> None:
        pass


class Trials:
    """Compares plans that are never published.

    `adapt` tells the copy of a device what the real one can be ordered to do.
    """

    def __init__(
        self, home: Home, memory: HouseholdMemory, solver: Solver, adapt: Callable[[Device], None]
    ) -> None:
        self._home = home
        self._memory = memory
        self._solver = solver
        self._adapt = adapt
        self._turn = asyncio.Lock()
        self._known: deque[tuple[Problem, Outcome]] = deque(maxlen=KEPT_OUTCOMES)

    async def async_compare(
        self,
        planned: Planned,
        now: datetime,
        *,
        change: Callable[[Household], object] | None = None,
        house: Problem | None = None,
    ) -> tuple[Outcome, Outcome]:
        """Return the home as it is, and as it would be after a change or in another house.

        Both are made from the same readings, so that the change is all that differs.
        """
        async with self._turn:
            as_it_is = self._copy(planned, now, None, planned.house)
            changed = self._copy(planned, now, change, house or planned.house)
            return await self._async_outcome(*as_it_is), await self._async_outcome(*changed)

    def _copy(
        self,
        planned: Planned,
        now: datetime,
        change: Callable[[Household], object] | None,
        house: Problem,
    ) -> tuple[Household, Round]:
        household = Household(_SilentHome(self._home), deepcopy(self._memory))
        for device in household:
            self._adapt(device)
        household.advance(now)
        if change:
            change(household)
            household.advance(now)
        return household, Round(household, Situation(now=now, house=house, outlook=planned.outlook))

    async def _async_outcome(self, household: Household, trial: Round) -> Outcome:
        return await self._solver.async_run_aside(self._outcome, household, trial)

    def _outcome(
        self, household: Household, trial: Round, *, time_limit: float, stop: threading.Event
    ) -> Outcome:
        asked = trial.prepared()
        for problem, outcome in self._known:
            if problem == asked:
                return outcome
        problem, plan = trial.search(asked, time_limit=time_limit, stop=stop)
        searched = plan.objective if plan.searched_objective is None else plan.searched_objective
        money, was_hurried = weigh(problem).money, plan.solve_seconds > time_limit / 2
        outcome = Outcome(
            bill=comparable_bill(problem, plan),
            objective=searched / money,
            bound=(searched - plan.gap * max(abs(searched), 1)) / money,
            peak_fees=peak_bill(problem, plan),
            doubt=abs(plan.gap * plan.cost) if was_hurried else 0.0,
            loads={each.id: load for each in household if (load := each.load_in(plan))},
            misses=len(plan.unmet),
        )
        self._known.append((asked, outcome))
        return outcome
