"""A simulated water tank in layers, with a heater and a thermostat at the bottom."""

KWH_PER_LITRE_KELVIN = 0.001163
LAYERS = 12
COLD, ROOM, THERMOSTAT, BAND = 10.0, 20.0, 70.0, 5.0
# The draws are litres at TAP degrees. Water below TOO_COLD is no use for a shower.
TAP, TOO_COLD = 55.0, 40.0


class LayeredTank:
    """`celsius` lists the layers from the bottom up. It loses as much as the EU allows."""

    def __init__(self, litres: float, heater_kw: float = 3.0) -> None:
        self.litres, self.heater_kw = litres, heater_kw
        self.celsius = [THERMOSTAT] * LAYERS
        self.kwh_per_kelvin = litres * KWH_PER_LITRE_KELVIN
        self.loss_kw_per_kelvin = (16.66 + 8.33 * litres**0.4) / 1000 / 45
        self._calls_for_heat = False

    @property
    def capacity_kwh(self) -> float:
        return self.kwh_per_kelvin * (THERMOSTAT - COLD)

    @property
    def held_kwh(self) -> float:
        return self.kwh_per_kelvin * (sum(self.celsius) / LAYERS - COLD)

    def kw(self, *, has_power: bool) -> float:
        """Return what a power sensor shows."""
        return self.heater_kw if has_power and self._calls_for_heat else 0.0

    def draw(self, litres: float) -> float:
        """Draw through a mixing valve. Return the litres that came out too cold."""
        layer, too_cold = self.litres / LAYERS, 0.0
        while litres > 1e-9:
            top = self.celsius[-1]
            share = (TAP - COLD) / (top - COLD) if top > TAP else 1.0
            taken = min(litres * share, layer)
            litres -= taken / share
            too_cold += taken * (top < TOO_COLD)
            moved = taken / layer
            below = [COLD, *self.celsius]
            self.celsius = [t + moved * (b - t) for t, b in zip(self.celsius, below, strict=False)]
        return too_cold

    def run(self, hours: float, *, has_power: bool) -> float:
        """Let it cool and heat for a short time. Return the kWh that the heater took."""
        cooling = self.loss_kw_per_kelvin * hours / self.kwh_per_kelvin
        self.celsius = [each - cooling * (each - ROOM) for each in self.celsius]
        self._calls_for_heat |= self.celsius[0] < THERMOSTAT - BAND
        if not (has_power and self._calls_for_heat):
            return 0.0
        room = self.capacity_kwh - self.held_kwh
        kwh = min(self.heater_kw * hours, room)
        self._calls_for_heat = kwh < room
        # Heated water rises, and mixes with every layer that is colder.
        total, mixed = self.celsius[0] + kwh * LAYERS / self.kwh_per_kelvin, 1
        while mixed < LAYERS and total / mixed > self.celsius[mixed]:
            total, mixed = total + self.celsius[mixed], mixed + 1
        self.celsius[:mixed] = [total / mixed] * mixed
        return kwh
