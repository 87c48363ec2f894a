/** The whole home's bill and CO₂ over the plan's horizon, and its two switches. */

import { html, nothing } from "lit";
import { HOME, type Scene } from "../scene";
import { toggle } from "./buttons";
import { facts } from "./fold";

export function totals(scene: Scene) {
  const { view, voice } = scene;
  const { cost, cost_is_guess, co2_kg } = view;
  const time = voice.duration(view.slots.length * view.slot_minutes);
  const about = cost_is_guess ? "≈\u00a0" : "";
  return html`
    <div class="home">
      ${facts("totals", [
        [voice.say("bill_ahead", { time }), cost !== null && about + voice.money(cost)],
        [
          voice.say("co2_ahead", { time }),
          co2_kg !== null && about + voice.amount(co2_kg, 1, "kg"),
        ],
      ])}
      ${switches(scene)} ${cost_is_guess ? html`<p class="hint">${voice.say("guess")}</p>` : nothing}
    </div>
  `;
}

function switches(scene: Scene) {
  const { view, voice } = scene;
  const controls = [...view.appliances, ...view.batteries, ...view.switched].flatMap(
    ({ control }) => (control && control.level !== "advice" ? [control] : []),
  );
  const away =
    (view.appliances.length > 0 || view.switched.some(({ kind }) => kind === "tank")) &&
    view.away_entity;
  const pause = controls.length > 0 && view.entities.pause_control;
  const paused = controls.some((each) => each.paused);
  return html`
    <div class="switches">
      ${away ? toggle(scene, HOME, away, view.away, voice.say("away_switch")) : nothing}
      ${pause ? toggle(scene, HOME, pause, paused, voice.say("pause_control")) : nothing}
    </div>
  `;
}
