"""A grid company's part of a household's tariff, and where it came from."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, NamedTuple, Self, get_args

from ...core.errors import BadInputError
from ...core.tariffs import Tariff, tariff_from_dict, tariff_to_dict

# The kinds of rule that a price list may have and a tariff cannot express.
LeftOut = Literal[
    "energy_fee",
    "peak_charge",
    "dynamic_price",
    "reactive_power",
    "holidays",
    "yearly_peaks",
    "fuse_steps",
]
CURRENCIES = {"DK": "DKK", "NO": "NOK", "SE": "SEK"}


class Choice(NamedTuple):
    """A company, or one of its tariffs, to pick in a form."""

    id: str
    name: str


@dataclass(frozen=True)
class Subscription:
    """What a household picked: a country's code, and the IDs of two choices."""

    country: str
    company: str
    product: str

    @property
    def currency(self) -> str:
        return CURRENCIES[self.country]


@dataclass(frozen=True, kw_only=True)
class PriceList:
    """Fees per kWh and peak charges, with VAT at `vat_percent`."""

    name: str
    tariff: Tariff
    currency: str
    vat_percent: float
    # Whether the fees hold the state's tax per kWh, so that the household need not enter it.
    has_tax: bool
    left_out: tuple[LeftOut, ...]
    # The first day for which the company has published nothing. Its last prices then stay in use.
    valid_until: date | None
    credit: str
    fetched_at: datetime

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "tariff": tariff_to_dict(self.tariff),
            "left_out": list(self.left_out),
            "valid_until": self.valid_until and self.valid_until.isoformat(),
            "fetched_at": self.fetched_at.isoformat(),
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        """Read what `to_dict` returned, or raise ValueError if it is damaged."""
        try:
            until = stored["valid_until"]
            return cls(
                name=str(stored["name"]),
                tariff=tariff_from_dict(stored["tariff"]),
                currency=str(stored["currency"]),
                vat_percent=float(stored["vat_percent"]),
                has_tax=bool(stored["has_tax"]),
                left_out=tuple(key for key in get_args(LeftOut) if key in stored["left_out"]),
                valid_until=date.fromisoformat(until) if until else None,
                credit=str(stored["credit"]),
                fetched_at=datetime.fromisoformat(stored["fetched_at"]).astimezone(),
            )
        except (BadInputError, LookupError, TypeError) as error:
            raise ValueError(f"damaged price list: {error}") from error
