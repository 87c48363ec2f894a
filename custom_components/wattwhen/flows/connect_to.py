"""The field "what does it connect to?" of a device's form."""

from typing import Any, ClassVar, override

import probatio
from homeassistant.helpers.selector import selector

from ..control import connection as stored
from ..control.finding import Found, find_devices
from ..devices.form import Answers, DeviceFlow
from ..devices.steering import Role
from .sections import before_sections

FIELD = "connect_to"
# The answers that name no make. Each is also the name of the step that follows it.
OTHER_WAYS = ("entities", "actions", "phones")


def way_to(make: str, device_id: str | None) -> str:
    """Return the answer that stands for a device of a known make."""
    return f"{make} {device_id or ''}".strip()


def connection_of(way: str) -> stored.Connection:
    """Return the connection to the device that such an answer stands for."""
    make, _, device_id = way.partition(" ")
    return stored.Connection(make=make, device_id=device_id or None)


class ConnectToField(DeviceFlow):
    """Lists the devices of known makes that this home has, and then the other ways."""

    role: ClassVar[Role]
    _way: str | None

    @override
    def schema(self) -> dict[Any, Any]:
        own: dict[Any, Any] = super().schema()  # type: ignore[safe-super]
        options = {
            way_to(each.profile.name, each.device_id): _label(each)
            for each in find_devices(self.hass, self.role.name)
        }
        if (way := self._way_before) and way not in OTHER_WAYS:
            options.setdefault(way, way.partition(" ")[0])
        config = {
            "options": [
                {"value": value, "label": label}
                for value, label in (*options.items(), *zip(OTHER_WAYS, OTHER_WAYS, strict=True))
            ],
            "translation_key": FIELD,
            "mode": "dropdown",
        }
        return before_sections(own, {probatio.Optional(FIELD): selector({"select": config})})

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        return shown | {FIELD: way} if (way := self._way_before) else shown

    @override
    def checked(self, answers: Answers) -> Answers:
        self._way = answers.get(FIELD)
        rest = {key: value for key, value in answers.items() if key != FIELD}
        return super().checked(rest)  # type: ignore[safe-super]

    @property
    def _way_before(self) -> str | None:
        if self.own is None or "control" not in self.own.data:
            return None
        connection = stored.Answers.of(self.own.data).connection
        if connection is None:
            return "phones"
        if connection.make:
            known = connection.profile(self.role)
            return way_to(connection.make, connection.device_id) if known else None
        return "actions" if connection.actions else "entities"


def _label(found: Found) -> str:
    title = found.profile.title
    if not found.name:
        return title
    return found.name if title.casefold() in found.name.casefold() else f"{title}: {found.name}"
