"""What the three services' clients have in common."""

import math
import re
import tarfile
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import ClassVar

import yaml
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN, LOGGER
from ...core.errors import BadInputError
from ..download import DownloadError, async_download
from ..feed import SourceError
from .price_list import Choice
from .timeline import Timeline

# The largest real reply, Tekniska verken's for three companies, is about 1 MB.
MAX_BYTES = 8_000_000
# Long enough to fill in a form, whose steps then share one request.
CACHE_FOR = timedelta(minutes=15)
MAX_NAME_LENGTH = 100
# What reading a reply of another shape raises.
UNKNOWN_SHAPE = (
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError),
    *(BadInputError, yaml.YAMLError, tarfile.TarError, zlib.error, EOFError, OSError),
)


@dataclass
class _Recent:
    """Recent replies by request, and until when each service has asked to be left alone."""

    replies: dict[str, tuple[datetime, bytes]] = field(default_factory=dict)
    busy_until: dict[str, datetime] = field(default_factory=dict)


RECENT: HassKey[_Recent] = HassKey(f"{DOMAIN}_price_lists")


class PriceListError(SourceError):
    """A service did not answer. `retry_after` is how long it asked to be left alone."""

    def __init__(self, detail: str, retry_after: timedelta | None) -> None:
        super().__init__("list_no_answer", detail)
        self.retry_after = retry_after


class Client(ABC):
    """One country's service. Its methods raise SourceError."""

    credit: ClassVar[str]

    def __init__(self, hass: HomeAssistant) -> None:
        self.hass = hass
        self.today: date = dt_util.now().date()

    @abstractmethod
    async def async_companies(self) -> list[Choice]:
        """Return the grid companies."""

    @abstractmethod
    async def async_products(self, company: str) -> list[Choice]:
        """Return a company's tariffs for households."""

    @abstractmethod
    async def async_timeline(self, company: str, product: str, with_vat: float) -> Timeline:
        """Return a tariff's terms over time. `with_vat` is 1.25 for VAT of 25 %."""

    async def async_get[T](
        self,
        read: Callable[[bytes], T],
        url: str,
        query: Mapping[str, str] | None = None,
        *,
        follow_redirects: bool = True,
    ) -> T:
        """Fetch a reply, or take a recent one, and read it off the event loop."""
        recent, now = self.hass.data.setdefault(RECENT, _Recent()), dt_util.utcnow()
        recent.replies = {
            key: reply for key, reply in recent.replies.items() if now - reply[0] < CACHE_FOR
        }
        key = f"{url} {query}"
        fetched_at, body = recent.replies.pop(key, (now, b""))
        if not body:
            if (busy_until := recent.busy_until.get(url, now)) > now:
                raise PriceListError("HTTP 429", busy_until - now)
            try:
                body = await async_download(
                    self.hass, url, query, max_bytes=MAX_BYTES, follow_redirects=follow_redirects
                )
            except DownloadError as error:
                recent.busy_until[url] = now + (error.retry_after or timedelta())
                raise PriceListError(error.detail, error.retry_after) from error
        result = await async_read(self.hass, lambda: read(body))
        # A reply that could not be read is not kept, so that the next try asks again.
        recent.replies[key] = fetched_at, body
        return result


async def async_read[T](hass: HomeAssistant, read: Callable[[], T]) -> T:
    """Run a reader off the event loop, and report a reply of an unknown shape as such."""
    try:
        return await hass.async_add_executor_job(read)
    except UNKNOWN_SHAPE as error:
        LOGGER.debug("A price list has an unknown shape", exc_info=True)
        raise SourceError("list_unknown") from error


def amount(raw: object) -> float:
    """Return a number from a reply, or raise ValueError."""
    if isinstance(raw, bool) or not isinstance(raw, int | float) or not math.isfinite(raw):
        raise ValueError(f"not an amount: {raw!r:.40}")
    return float(raw)


def day_of(raw: object) -> date:
    """Return the date of a text such as `2026-10-01` or `2026-10-01T00:00:00`."""
    return date.fromisoformat(str(raw)[:10])


def label(raw: object) -> str:
    """Return a name from a reply as one short line, which a form cannot take for markup."""
    if not isinstance(raw, str) or not raw.strip():
        raise ValueError("no name")
    text = " ".join(raw.split())[:MAX_NAME_LENGTH].translate(str.maketrans("[]", "()", "*`\\"))
    return re.sub(r"<(?![\s\d=])", "< ", text)
