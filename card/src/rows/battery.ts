import { html } from "lit";
import { tiles, titled, undoOffer } from "../parts/buttons";
import type { Offer, Scene } from "../scene";
import { type Battery, HOUR } from "../view";
import { callOn, followPlan, presentOrder, rechargeableRow } from "./rechargeable";
import type { Row } from "./row";

const OVERRIDE_HOURS = [1, 3, 8];

export function batteryRow(scene: Scene, battery: Battery): Row {
  const { target } = battery;
  return {
    ...rechargeableRow(scene, battery),
    icon: "mdi:home-battery-outline",
    undoOf: ({ data }) =>
      target && data && "clear_target" in data
        ? callOn(battery, "set_battery_target", target)
        : presentOrder(battery),
    controls: () => controls(scene, battery),
  };
}

function controls(scene: Scene, battery: Battery) {
  const { voice, now } = scene;
  const { overridden, valid_until } = battery;
  const key = `${battery.id} hours`;
  const picked = scene.recall(key, 1);
  const override = (label: string, data: object): Offer => ({
    label,
    call: callOn(battery, "override_battery", data),
    undo: presentOrder(battery),
    priced: true,
  });
  const end = overridden ? { valid_until } : { duration: { hours: picked } };
  const modes = battery.modes.map((mode) => ({
    ...override(voice.say(`mode_${mode}`), { mode, ...end }),
    chosen: overridden && mode === battery.mode,
  }));
  // Once there is an override, a length moves its end. Until then it only sets the next one's.
  const lengths = overridden
    ? tiles(
        scene,
        battery,
        OVERRIDE_HOURS.map((hours) =>
          override(voice.duration(60 * hours), { mode: battery.mode, duration: { hours } }),
        ),
      )
    : html`
        <div class="tiles">
          ${OVERRIDE_HOURS.map(
            (hours) => html`
              <button class="tile" aria-pressed=${hours === picked} @click=${() => scene.remember(key, hours)}>
                ${voice.duration(60 * hours)} <small>→ ${voice.moment(now + hours * HOUR, now)}</small>
              </button>
            `,
          )}
        </div>
      `;
  const offers = [followPlan(scene, battery), ...modes, undoOffer(scene, battery)];
  return html`
    ${titled(voice.say("override"), tiles(scene, battery, offers))} ${titled(voice.say("override_for"), lengths)}
  `;
}
