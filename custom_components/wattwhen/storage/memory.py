"""Everything that the home remembers, and how it is laid out in the store."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from homeassistant.config_entries import ConfigSubentry

from ..devices.household import HouseholdMemory
from ..devices.registry import KINDS
from ..devices.savings import SavingsMemory


@dataclass(kw_only=True)
class Memory:
    """The whole home. In the store, devices are listed by subentry ID in their kind's section."""

    co2_weight: float = 0.0
    savings: SavingsMemory = field(default_factory=SavingsMemory)
    household: HouseholdMemory = field(default_factory=HouseholdMemory)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], subentries: Mapping[str, ConfigSubentry]) -> Self:
        """Read a store. What it holds of devices that have been removed is left behind."""
        memory = cls(
            co2_weight=float(data.get("co2_weight", 0.0)),
            savings=SavingsMemory.from_dict(data.get("savings", {})),
        )
        for kind in KINDS.values():
            if (shared := data.get("kinds", {}).get(kind.name)) is not None:
                memory.household.kinds[kind.name] = kind.shared_memory.from_dict(shared)
            memory.household.devices[kind.name] = {
                key: kind.memory.from_dict(stored)
                for key, stored in data.get(kind.section, {}).items()
                if key in subentries and subentries[key].subentry_type == kind.name
            }
        return memory

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"co2_weight": self.co2_weight, "savings": self.savings.to_dict()}
        for kind in KINDS.values():
            section = data.setdefault(kind.section, {})
            for key, device in self.household.devices.get(kind.name, {}).items():
                section[key] = device.to_dict()
            if (shared := self.household.kinds.get(kind.name)) and (stored := shared.to_dict()):
                data.setdefault("kinds", {})[kind.name] = stored
        return data
