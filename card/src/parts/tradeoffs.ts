/** The choice between cost and climate, with each choice's bill and CO₂. */

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { Call } from "../requests";
import { HOME, type Scene } from "../scene";
import type { Tradeoff, View } from "../view";
import { fold } from "./fold";

const CHOICES = new Map([
  [0, "weight_0"],
  [0.25, "weight_25"],
  [0.5, "weight_50"],
  [0.75, "weight_75"],
  [1, "weight_100"],
] as const);

export function tradeoffs(scene: Scene) {
  const { view, voice } = scene;
  if (view.co2_kg === null || !view.entities.cost_or_climate) return nothing;
  const current = [...CHOICES].find(([weight]) => weight === view.co2_weight)?.[1];
  return fold(scene, {
    key: "tradeoffs",
    icon: "mdi:scale-balance",
    name: voice.say("cost_or_climate"),
    summary: voice.say(current ?? "weight_other", {
      percent: voice.percent(100 * view.co2_weight),
    }),
    content: () => choices(scene),
  });
}

function choices(scene: Scene) {
  const { view, voice, requests } = scene;
  const entity = view.entities.cost_or_climate;
  const { value, state } = scene.tryOut<{ options: Tradeoff[] }>(
    { type: "wattwhen/tradeoffs" },
    stampOf(view),
  );
  const most = view.co2_weight * (view.max_price_per_kg ?? 0);
  const limit = most ? voice.say("comparison_most", { money: voice.money(most) }) : nothing;
  const costs = value?.options.map(({ cost }) => cost) ?? [];
  const isOutOfOrder = costs.some((cost, n) => cost < (costs[n - 1] ?? cost) - 0.005);
  const set = (weight: number): Call => ({
    action: "number.set_value",
    entity,
    data: { value: 100 * weight },
  });
  const shown =
    [...CHOICES.keys()].find((each) => requests.isPending(set(each))) ?? view.co2_weight;
  return html`
    <div class="choices" role="radiogroup" aria-label=${voice.say("cost_or_climate")}>
      ${[...CHOICES].map(
        ([weight, name]) => html`
          <label class="choice">
            <input
              type="radio"
              name="weight"
              ?disabled=${!scene.mayControl(entity)}
              .checked=${live(weight === shown)}
              @change=${() => scene.take(HOME, { label: voice.say(name), call: set(weight) })}
            />
            <span class="name">${voice.say(name)}</span>
            ${outcome(
              scene,
              value?.options.find(({ co2_weight }) => co2_weight === weight),
            )}
          </label>
        `,
      )}
    </div>
    <p class="hint" role="status">${value || state === "fresh" ? limit : voice.say(`comparison_${state}`)}</p>
    ${isOutOfOrder ? html`<p class="hint">${voice.say("comparison_close")}</p>` : nothing}
  `;
}

/** The figures take five solves, so they are kept for as long as hours, prices and runs are the same. */
function stampOf(view: View): string {
  return JSON.stringify([
    view.slots.map(({ start, price }) => [start, price]),
    view.appliances.map(({ id, start, ready_by }) => [id, start === null, ready_by]),
    view.batteries.map(({ id, target, plugged_in }) => [id, target, plugged_in]),
  ]);
}

function outcome({ voice }: Scene, option?: Tradeoff) {
  if (!option) return nothing;
  return html`
    <b>${voice.money(option.cost)}</b>
    <span>${option.co2_kg === null ? nothing : voice.amount(option.co2_kg, 2, "kg\u00a0CO₂")}</span>
  `;
}
