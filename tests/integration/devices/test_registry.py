"""A kind of device that is registered from outside is asked for, planned, checked and published."""

from dataclasses import dataclass, replace
from functools import partial

import probatio
import pytest

from custom_components.wattwhen.core.scheduler import kinds as core_kinds
from custom_components.wattwhen.core.scheduler.check.findings import Findings
from custom_components.wattwhen.devices import registry
from custom_components.wattwhen.devices.device import CalendarEntry, Device
from custom_components.wattwhen.devices.entities import Sensor
from custom_components.wattwhen.devices.form import DeviceFlow
from custom_components.wattwhen.devices.kind import Action, DeviceKind, EventTrigger
from custom_components.wattwhen.devices.part import Part
from custom_components.wattwhen.devices.stored import Stored
from tests.core.scheduler import toy
from tests.integration.home import MINUTE, cheap, today


@dataclass(kw_only=True)
class KettleMemory(Stored):
    slots: int = 1


class Kettle(Device):
    main_entity = "boils_at"

    def __init__(self, home, subentry, name, memory):
        super().__init__(home, subentry, name, memory)
        self.kw, self.times = subentry.data["kw"], []

    def boil_for(self, slots):
        self.memory.slots = slots
        self.announce("wattwhen_kettle_filled", slots=slots)
        self.changed()

    def view(self, now):
        return {"name": self.name, "times": self.times}

    def calendar(self, now):
        for at in self.times:
            yield CalendarEntry(start=at, end=at + 15 * MINUTE, summary=self.name, uid=str(at))


class KettleFlow(DeviceFlow):
    counted, most = ("kettle",), 4

    def schema(self):
        return {probatio.Required("name"): str, probatio.Required("kw"): float}

    def checked(self, answers):
        return answers


class KettlePart(Part):
    def __init__(self, group, situation):
        super().__init__(group, situation)
        self.inputs = [
            toy.Kettle(name=each.name, kw=each.kw, slots=each.memory.slots)
            for each in group.devices
        ]

    def read(self, problem, plan, **limits):
        self.times = {
            each.name: [
                problem.slots.time(n)
                for n, kwh in enumerate(plan.device(each.name).energy_kwh)
                if kwh
            ]
            for each in self.inputs
        }

    def publish(self, device):
        device.times = self.times[device.name]


KETTLE = DeviceKind(
    name="kettle",
    section="kettles",
    device=Kettle,
    memory=KettleMemory,
    form=KettleFlow,
    part=KettlePart,
    entities=[
        Sensor(
            key="boils_at",
            name="Boils at",
            device_class="timestamp",
            value=lambda kettle: min(kettle.times, default=None),
        )
    ],
    actions=[
        Action(
            name="fill_kettle",
            fields={probatio.Required("slots"): int},
            prepare=lambda kettle, call, now: partial(kettle.boil_for, call.data["slots"]),
            wrong_target="not_an_appliance",
        )
    ],
    triggers=[EventTrigger(name="kettle_filled")],
)


def cheap_at_noon(moment):
    return cheap((12, 12.5))(moment) if moment < today("00:00", days=1) else 2.0


@pytest.fixture
def register():
    removals = [registry.register(KETTLE)]
    yield lambda core_kind: removals.append(core_kinds.register(core_kind))
    for remove in removals:
        remove()


async def test_it_is_planned_published_and_remembered(register, bare):
    register(toy.KETTLE)
    await bare.set_up_on_sensor(cheap_at_noon)
    await bare.form("kettle", {"name": "Kettle", "kw": 2.0})
    (firings,) = await bare.automate(filled={"triggers": {"trigger": "wattwhen.kettle_filled"}})
    await bare.call("fill_kettle", "sensor.kettle_boils_at", slots=2)
    await bare.restart()

    plan = await bare.ask("get_plan")
    times = ["2026-01-12T12:00:00+01:00", "2026-01-12T12:15:00+01:00"]
    assert plan["kettles"] == [{"name": "Kettle", "times": times}]
    noon = next(slot for slot in plan["slots"] if slot["start"] == times[0])
    assert noon["grid_kw"] == pytest.approx(noon["base_load_kw"] + 2)
    assert bare.state("sensor.kettle_boils_at") == today("12:00").isoformat()
    assert bare.attribute("calendar.wattwhen", "message") == "Kettle"
    assert [call.data["by"] for call in firings] == ["Kettle"]


async def test_a_plan_that_fails_its_check_is_not_published(register, bare):
    def check(problem, plan):
        faults = [f"{each.name} boils dry" for each in toy.kettles(problem)]
        return Findings(
            faults, [plan.device(each.name).energy_kwh for each in toy.kettles(problem)]
        )

    register(replace(toy.KETTLE, check=check))
    await bare.set_up_on_sensor(cheap_at_noon)
    await bare.form("kettle", {"name": "Kettle", "kw": 2.0})
    assert bare.state("sensor.wattwhen_plan_status") == "failed"
    assert "Kettle boils dry" in bare.coordinator.error
    assert bare.state("sensor.kettle_boils_at") == "unknown"


def test_a_kind_is_registered_once(register):
    with pytest.raises(ValueError, match="already"):
        registry.register(KETTLE)
