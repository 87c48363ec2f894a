"""All the devices behind one meter."""

from collections import Counter

from ..meter.weeks import HOURS
from .device import Device, Scene
from .machines import Dishwasher, Dryer, Washer
from .rechargeables import Battery, Car
from .relays import Pump, Tank


class House:
    """`kw` holds the mean power of each quarter, for each device and for the grid."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.dishwasher, washer, self.battery = Dishwasher(scene), Washer(scene), Battery(scene)
        loads = (
            self.dishwasher,
            washer,
            Dryer(scene, washer),
            Car(scene),
            Tank(scene),
            Pump(scene),
        )
        # The battery is last, as it follows all the rest.
        self.devices: tuple[Device, ...] = (*loads, self.battery)
        self.kw: dict[int, Counter[str]] = {}

    @property
    def stored_kwh(self) -> float:
        return sum(each.stored_kwh for each in self.devices)

    def begin_quarter(self, slot: int) -> None:
        self.scene.slot, self.scene.now = slot, self.scene.world.time(slot)
        self.kw[slot] = Counter()
        self.report()
        for each in self.devices:
            each.begin_quarter()

    def report(self) -> None:
        for each in self.devices:
            each.report()

    def run(self, hours: float) -> None:
        world, slot = self.scene.world, self.scene.slot
        grid_kw = float(world.load[slot] - world.sun[slot])
        for each in self.devices:
            kw = each.run(hours, grid_kw)
            grid_kw += kw
            self.kw[slot][each.name] += kw * hours / HOURS
        self.kw[slot]["Grid"] += grid_kw * hours / HOURS
