"""What each device has saved, month by month."""

from dataclasses import asdict
from typing import Any

from ..coordinator import Coordinator
from ..devices.savings import PEAK_CHARGE


def savings_view(home: Coordinator, hidden: set[str]) -> list[dict[str, Any]]:
    """Return the months, the latest first. The peak charge and a removed device have no name."""
    devices = {each.id: each for each in home.household}

    def whose(key: str) -> dict[str, str | None]:
        if device := devices.get(key):
            return {"id": key, "name": device.name, "kind": device.kind}
        return {"id": key, "name": None, "kind": key if key == PEAK_CHARGE else None}

    return [
        {
            "month": month,
            "devices": [
                whose(key) | asdict(each) for key, each in saved.items() if key not in hidden
            ],
        }
        for month, saved in sorted(home.memory.savings.months.items(), reverse=True)
    ]
