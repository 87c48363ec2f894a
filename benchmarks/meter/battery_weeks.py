"""Twelve weeks of a home battery. Each half has every zone and season, with and without sun."""

from dataclasses import dataclass

from .inverter import Inverter
from .weeks import Site

HOUSE_A, HOUSE_B = "refit-h2_15min", "refit-h20_15min"
HOUSE_C, FLAT = "konstanz-res2_2016_hourly", "konstanz-res5_2016_hourly"


@dataclass(frozen=True)
class Case:
    """One week of one home."""

    site: Site
    inverter: Inverter

    @property
    def name(self) -> str:
        sun = ", sun" if self.site.solar_scale else ""
        sells = ", may export" if self.inverter.may_export else ""
        return f"{self.site.zone} {self.site.first_day}{sun}{sells}"


def _case(zone: str, day: str, load: str, scale: float, sun: float, *, sells: bool = False) -> Case:
    site = Site(zone=zone, first_day=day, load=load, load_scale=scale, solar_scale=sun)
    return Case(site, Inverter(may_export=sells))


# The planner's constants may be chosen on these.
TUNING = (
    _case("SE3", "2025-10-27", HOUSE_B, 2, 0.6),
    _case("DK1", "2025-11-24", HOUSE_C, 1.5, 0),
    _case("FI", "2026-01-19", HOUSE_B, 2, 0, sells=True),
    _case("SE3", "2026-03-16", FLAT, 2, 1),
    _case("DK1", "2026-05-11", HOUSE_A, 1.5, 0.6, sells=True),
    _case("FI", "2026-07-06", HOUSE_A, 2, 0.6),
)
# These are only for judging it.
HELD_OUT = (
    _case("DK1", "2025-11-03", HOUSE_B, 2, 1),
    _case("SE3", "2026-01-12", HOUSE_A, 1.5, 0),
    _case("FI", "2026-02-16", FLAT, 2, 0.6),
    _case("FI", "2026-04-20", HOUSE_B, 2, 0, sells=True),
    _case("SE3", "2026-05-25", HOUSE_C, 2, 0.6, sells=True),
    _case("DK1", "2026-08-03", HOUSE_B, 1.5, 0.6),
)
