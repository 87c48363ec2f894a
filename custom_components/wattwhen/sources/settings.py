"""What the household entered in the home's forms, typed and with every default in one place."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any, Literal, Self

from homeassistant.const import WEEKDAYS
from mashumaro import DataClassDictMixin

from ..const import MAINS_VOLTS

# What a price sensor's figures hold beside the spot price.
Includes = Literal["spot", "vat", "fees", "everything"]
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Each is a form of the options, and the key under which its answers are kept.
FORMS = ("bill", "export", "peak", "connection", "house", "co2")


@dataclass(frozen=True, kw_only=True)
class GridFee:
    """A fee per kWh at certain times. No choice of days or months means all of them."""

    price: float
    start: time = time(0)
    end: time = time(0)
    weekdays: tuple[str, ...] = ()
    months: tuple[str, ...] = ()

    def applies(self, local: datetime) -> bool:
        clock = local.time()
        if self.start < self.end:
            in_hours = self.start <= clock < self.end
        else:
            in_hours = clock >= self.start or clock < self.end
        return (
            in_hours
            and WEEKDAYS[local.weekday()] in (self.weekdays or WEEKDAYS)
            and MONTHS[local.month - 1] in (self.months or MONTHS)
        )


@dataclass(frozen=True, kw_only=True)
class HomeSettings(DataClassDictMixin):
    """The home's inputs. Money is in whole units of the currency, with VAT."""

    price_sensor: str | None = None
    co2_sensor: str | None = None
    # The currency in which the amounts below were entered.
    currency: str | None = None

    price_includes: Includes | None = None
    vat_percent: float = 0.0
    fee: float = 0.0
    grid_fees: tuple[GridFee, ...] = ()
    hourly_billing: bool = False
    fixed_price: float | None = None

    export_sensor: str | None = None
    fixed_export_price: float | None = None
    export_bonus: float = 0.0

    peak_price: float = 0.0
    peak_minutes: int = 60
    free_peak_kw: float = 0.0
    import_meter: str | None = None

    fuse_amperes: float | None = None
    phases: int = 3
    import_limit_kw: float | None = None
    export_limit_kw: float | None = None

    learn_base_load: bool = True
    base_load_kw: float = 0.3
    house_meter: str | None = None
    device_meters: tuple[str, ...] = ()
    # None follows the Energy dashboard.
    solar_forecasts: tuple[str, ...] | None = None

    co2_forecast: Literal["sensor", "dk1", "dk2", "gb"] = "sensor"
    postcode: str | None = None

    @classmethod
    def read(cls, data: Mapping[str, Any], options: Mapping[str, Any]) -> Self:
        """Read a config entry's data and options."""
        answers = dict(data)
        for form in FORMS:
            answers |= options.get(form, {})
        return cls.from_dict(answers)

    @property
    def limits_kw(self) -> tuple[float | None, float | None]:
        """The most that may be imported, and exported. The fuse holds both ways."""
        fuse = self.fuse_amperes and self.fuse_amperes * self.phases * MAINS_VOLTS / 1000
        return _lowest(fuse, self.import_limit_kw), _lowest(fuse, self.export_limit_kw)

    @property
    def has_amounts(self) -> bool:
        """Whether anything here would be wrong in another currency."""
        fixed = (self.fixed_price, self.fixed_export_price)
        return any((self.fee, self.grid_fees, self.export_bonus, self.peak_price, *fixed))


def _lowest(*limits: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=None)
