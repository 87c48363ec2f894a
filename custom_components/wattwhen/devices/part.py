"""One kind's part in one round of planning."""

import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ..core.plan import Plan, Unmet
from ..core.problem import Problem
from ..sources import Outlook
from .device import Device
from .group import Group


@dataclass(frozen=True, kw_only=True)
class Situation:
    """What is known as a round begins. `house` is the problem of a home with no devices."""

    now: datetime
    house: Problem
    outlook: Outlook


class Part[D: Device](ABC):
    """Made anew for each round, whose steps are the methods below, in their order.

    All but `publish` run in the executor. They may use only their arguments and what the part
    copied as it was made, never a device or Home Assistant.
    """

    def __init__(self, group: Group[D], situation: Situation) -> None:
        self.situation = situation
        # The kind's devices as the core describes them, each under its device's name.
        self.inputs: list[Any] = []
        # What is known not to fit, before anything is solved.
        self.unmet: list[Unmet] = []

    def prepare(self, problem: Problem) -> Problem:
        """Return the problem to solve, now that it holds the devices of every kind."""
        return problem

    def revise(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> tuple[Problem, Plan]:
        """Return the plan to go on with, and its problem. A kind may solve again here."""
        return problem, plan

    @abstractmethod
    def read(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> None:
        """Work out, and keep, what the final plan means for the kind's devices."""

    @abstractmethod
    def publish(self, device: D) -> None:
        """Hand that to a device. One that changed during the round is passed over."""
