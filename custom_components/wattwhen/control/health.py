"""Decides when a device is no longer counted on, and when it gets another chance."""

from collections.abc import Callable
from datetime import datetime, timedelta

from .delivery import Progress, Stage
from .reports import Reports

ISSUE = "not_following"
CAUSES = {
    Stage.UNAVAILABLE: "control_unavailable",
    Stage.REFUSED: "control_refused",
    Stage.OVER_BUDGET: "control_budget",
    Stage.UNSAVED: "control_unsaved",
}
# A control that is away for less than this is waited for.
PATIENCE = timedelta(minutes=10)
FIRST_PAUSE = timedelta(hours=1)
LONGEST_PAUSE = timedelta(hours=8)


class Health:
    """The issue stays through each new chance, until the device has really followed an order."""

    def __init__(self, reports: Reports) -> None:
        self._reports = reports
        self._cause: Stage | None = None
        self._retry_at: datetime | None = None
        self._pause = FIRST_PAUSE
        self._unavailable_since: datetime | None = None

    @property
    def has_failed(self) -> bool:
        return self._retry_at is not None

    @property
    def cause(self) -> Stage | None:
        """What the repair is about, also while the device has another chance."""
        return self._cause

    def note(self, progress: Progress, now: datetime, *, forced: bool) -> None:
        """Take in how an order is going. A resting order proves little, as it asks for nothing."""
        if progress.stage != Stage.UNAVAILABLE:
            self._unavailable_since = None
        elif now - (since := self._unavailable_since or now) < PATIENCE:
            self._unavailable_since = since
            return
        if progress.stage in CAUSES:
            self._cause, self._retry_at = progress.stage, now + self._pause
            self._pause = min(2 * self._pause, LONGEST_PAUSE)
            self._reports.raise_issue(ISSUE, CAUSES[progress.stage], [progress.detail])
        elif progress.stage == Stage.DONE and (forced or self._cause != Stage.REFUSED):
            self.reset()

    def review(self, now: datetime, is_available: Callable[[], bool]) -> None:
        """Count on it again once its pause is over or, if it was away, as soon as it is back."""
        if self._retry_at is None:
            return
        if self._cause == Stage.UNAVAILABLE and is_available():
            self.reset()
        elif now >= self._retry_at:
            self._retry_at = self._unavailable_since = None

    def rest(self) -> None:
        """Note that it has no order, so that a later absence is timed from its own start."""
        self._unavailable_since = None

    def reset(self) -> None:
        if self._cause is not None:
            self._reports.clear_issue(ISSUE)
        self._cause = self._retry_at = self._unavailable_since = None
        self._pause = FIRST_PAUSE
