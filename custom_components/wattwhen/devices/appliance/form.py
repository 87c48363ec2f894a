"""The appliance form. Only a name and a kind are needed."""

from dataclasses import asdict, replace
from typing import Any, override

from homeassistant.config_entries import ConfigEntryState, SubentryFlowResult
from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util import slugify
from homeassistant.util.unit_conversion import PowerConverter

from ...const import HORIZON_SLOTS, SLOT_MINUTES
from ...core import problem as core
from ...core.errors import BadInputError
from ...core.learning.habits import IGNORED_MINUTES
from ...core.learning.kinds import KINDS, PRESETS
from ...core.limits import MAX_APPLIANCES
from ...core.scheduler.validation import validate
from ...helpers.answers import without_sections
from ...helpers.clock import DAY
from ...helpers.readings import unit_of
from ...helpers.selectors import (
    BOOLEAN,
    KW,
    TEXT,
    TIME,
    amount,
    choice,
    collapsed,
    entity,
    form,
    rows,
)
from ...helpers.texts import translated
from ..form import AnswerError, Answers, DeviceFlow
from .finding import find_appliances
from .learned import whole_slots
from .settings import ApplianceSettings

APPLIANCE = "appliance"
_HOURS = ("allowed_from", "allowed_until")
_MINUTES = amount(0, 1440, "min")
_PHASE = {
    "name": TEXT,
    "minutes": _MINUTES,
    "energy_kwh": amount(0, 1000, "kWh"),
    "min_minutes": _MINUTES,
    "max_minutes": _MINUTES,
    "min_kw": KW,
    "max_kw": KW,
    "min_pause_minutes": _MINUTES,
    "max_pause_minutes": _MINUTES,
}


class _ScheduleDefaults:
    """The hours have none here: they depend on the kind, which is chosen in the same form."""

    weekdays = ApplianceSettings.weekdays
    longest_wait_hours = ApplianceSettings.longest_wait_hours
    longest_gap_minutes = ApplianceSettings.longest_gap_minutes
    always_ready = ApplianceSettings.always_ready


class ApplianceFlow(DeviceFlow):
    """Shows the programme in use, which stays ours to learn until it is edited."""

    counted = (APPLIANCE,)
    most = MAX_APPLIANCES
    _offered: list[Answers] | None = None

    @classmethod
    @override
    async def async_find(cls, hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
        return find_appliances(hass, added)

    @override
    def schema(self) -> dict[Any, Any]:
        main = {
            "name": TEXT,
            "kind": choice("kind", KINDS),
            "power_sensor": entity("sensor", device_class="power"),
            "state_sensor": entity("sensor", "binary_sensor", "select", "input_boolean"),
        }
        schedule = {
            "weekdays": choice("weekdays", WEEKDAYS, multiple=True),
            "allowed_from": TIME,
            "allowed_until": TIME,
            "ready_by": TIME,
            "longest_wait_hours": amount(1, 48, "h"),
            "always_ready": BOOLEAN,
        }
        if leaders := self._leaders():
            schedule["after"] = {"select": {"options": leaders, "mode": "dropdown"}}
            schedule["longest_gap_minutes"] = amount(0, 1440, "min")
        if others := self._other_appliances():
            schedule["not_with"] = {"select": {"options": others, "multiple": True}}
        programme = {"phases": rows("phases", _PHASE, "minutes", "energy_kwh")}
        habits = {"spread_minutes": amount(0, IGNORED_MINUTES, "min"), "usual_start": TIME}
        return (
            # The frontend would fill a required choice with its first option.
            form(ApplianceSettings, main, "name")
            | collapsed("schedule", _ScheduleDefaults, schedule)
            | collapsed("programme", ApplianceSettings, programme)
            | collapsed("habits", ApplianceSettings, habits)
        )

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        schedule = dict(shown.get("schedule", {}))
        if schedule.get("after") not in [each["value"] for each in self._leaders()]:
            schedule.pop("after", None)
        if self.own:
            schedule = self._hours_if_none_given(shown["kind"]) | schedule
            schedule["not_with"] = self._circuit()
        if self.own and not without_sections(shown).get("phases"):
            self._offered = [
                _as_row(self._named(phase)) for phase in self._phases_in_use(shown["kind"])
            ]
            shown["programme"] = {"phases": self._offered}
        return shown | {"schedule": schedule}

    @override
    def checked(self, answers: Answers) -> Answers:
        if "kind" not in answers:
            raise AnswerError("no_kind", "kind")
        schedule = answers.get("schedule", {})
        if not schedule.keys() & _HOURS:
            answers = answers | {"schedule": self._hours_if_none_given(answers["kind"]) | schedule}
        phases = answers.get("programme", {}).get("phases", [])
        if phases == self._offered:
            phases = []
        filled = [{k: v for k, v in row.items() if v not in (None, "")} for row in phases]
        answers = answers | {"programme": {"phases": filled}}
        settings = ApplianceSettings.from_dict(without_sections(answers))
        unit = unit_of(self.hass.states.get(settings.power_sensor or ""))
        if unit is not None and unit not in PowerConverter.VALID_UNITS:
            raise AnswerError("not_power", "power_sensor", unit)
        if settings.phases:
            _check_programme(settings.phases)
        return answers

    @override
    async def async_finish(self, name: str, data: Answers) -> SubentryFlowResult:
        # Sharing a circuit is mutual, so what is unticked here is unticked there too.
        kept = data.get("schedule", {}).get("not_with", ())
        for other in self.others:
            schedule = other.data.get("schedule", {})
            listed = schedule.get("not_with", ())
            if self.own and self.own.subentry_id in listed and other.subentry_id not in kept:
                rest = [each for each in listed if each != self.own.subentry_id]
                changed = {**other.data, "schedule": {**schedule, "not_with": rest}}
                self.hass.config_entries.async_update_subentry(
                    self._get_entry(), other, data=changed
                )
        return await super().async_finish(name, data)

    def _hours_if_none_given(self, kind: str) -> Answers:
        """Return the hours that it has. A new dishwasher may run at night, but no other kind."""
        if self.own:
            settings = ApplianceSettings.from_dict(without_sections(self.own.data))
            return {key: getattr(settings, key).isoformat() for key in _HOURS}
        return dict.fromkeys(_HOURS, "00:00:00") if kind == "dishwasher" else {}

    def _other_appliances(self) -> list[dict[str, str]]:
        others = (each for each in self.others if each.subentry_type == APPLIANCE)
        return [{"value": each.subentry_id, "label": each.title} for each in others]

    def _circuit(self) -> list[str]:
        """Return those that it shares a circuit with, whichever of the two says so."""
        assert self.own
        listed = without_sections(self.own.data).get("not_with", ())
        return [
            each.subentry_id
            for each in self.others
            if each.subentry_id in listed
            or self.own.subentry_id in without_sections(each.data).get("not_with", ())
        ]

    def _leaders(self) -> list[dict[str, str]]:
        """Return the appliances that this one can follow without waiting for itself."""
        others = {each.subentry_id: each for each in self.others if each.subentry_type == APPLIANCE}

        def follows_this(key: str | None) -> bool:
            if key not in others:
                return bool(self.own and key == self.own.subentry_id)
            return follows_this(without_sections(others[key].data).get("after"))

        return [{"value": k, "label": v.title} for k, v in others.items() if not follows_this(k)]

    def _named(self, phase: core.Phase) -> core.Phase:
        """Put the English name of a typical programme's phase in the home's language."""
        if not any(phase.name == each.name for phases in PRESETS.values() for each in phases):
            return phase
        key = slugify(phase.name)
        return replace(phase, name=translated(self.hass, f"selector.phase_names.options.{key}"))

    def _phases_in_use(self, kind: Any) -> tuple[core.Phase, ...]:
        entry = self._get_entry()
        if entry.state is ConfigEntryState.LOADED:
            for appliance in entry.runtime_data.household:
                if self.own and appliance.id == self.own.subentry_id:
                    phases: tuple[core.Phase, ...] = appliance.learned.default_phases
                    return phases
        return PRESETS[kind]


def _as_row(phase: core.Phase) -> Answers:
    known = {key: value for key, value in asdict(phase).items() if value is not None}
    return known | {"minutes": round(phase.minutes, 1), "energy_kwh": round(phase.energy_kwh, 3)}


def _check_programme(phases: tuple[core.Phase, ...]) -> None:
    problem = core.Problem(
        start=dt_util.utcnow(),
        slot_minutes=SLOT_MINUTES,
        import_price=(0.0,) * HORIZON_SLOTS,
        appliances=(core.Appliance(name=APPLIANCE, phases=phases),),
    )
    try:
        validate(problem)
    except BadInputError as error:
        detail = str(error).removeprefix("appliances[0].")
        # People count phases from one.
        for number in reversed(range(len(phases))):
            detail = detail.replace(f"phases[{number}]", f"phase {number + 1}")
        raise AnswerError("bad_programme", detail=detail) from error
    if whole_slots(phases) > DAY:
        raise AnswerError("too_long")
