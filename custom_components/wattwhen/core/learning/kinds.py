"""The kinds of appliance, and a typical modern programme for each."""

from collections.abc import Mapping
from typing import Literal, get_args

from ..problem import Phase

Kind = Literal["dishwasher", "washer", "dryer", "other"]
KINDS: tuple[Kind, ...] = get_args(Kind)

PRESETS: Mapping[Kind, tuple[Phase, ...]] = {
    "dishwasher": (
        Phase(name="Pre-wash", minutes=15, energy_kwh=0.02),
        Phase(name="Heat", minutes=15, energy_kwh=0.45),
        Phase(name="Wash", minutes=60, energy_kwh=0.06),
        Phase(name="Hot rinse", minutes=15, energy_kwh=0.45),
        Phase(name="Dry", minutes=45, energy_kwh=0.02),
    ),
    "washer": (
        Phase(name="Heat", minutes=30, energy_kwh=0.5),
        Phase(name="Wash", minutes=45, energy_kwh=0.08),
        Phase(name="Rinse", minutes=30, energy_kwh=0.05),
        Phase(name="Spin", minutes=15, energy_kwh=0.07),
    ),
    "dryer": (
        Phase(name="Dry", minutes=135, energy_kwh=1.45),
        Phase(name="Cool", minutes=15, energy_kwh=0.05),
    ),
    "other": (Phase(name="Run", minutes=60, energy_kwh=1.0),),
}
