/** The choice between cost and climate, with each choice's bill and CO₂. */

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { Comparison } from "../comparison";
import type { Scene } from "../scene";
import type { Tradeoff } from "../view";
import { chevron } from "./lane";

export const TRADEOFFS = "tradeoffs";

const CHOICES = new Map([
  [0, "weight_0"],
  [0.25, "weight_25"],
  [0.5, "weight_50"],
  [0.75, "weight_75"],
  [1, "weight_100"],
] as const);

export function tradeoffs(scene: Scene, options: Comparison["options"]) {
  const { view, voice } = scene;
  const entity = view.entities.cost_or_climate;
  if (view.co2_kg === null || !entity) return nothing;
  const open = scene.isOpen(TRADEOFFS);
  const current = [...CHOICES].find(([weight]) => weight === view.co2_weight)?.[1];
  const percent = voice.percent(100 * view.co2_weight);
  const figures = (weight: number) =>
    Array.isArray(options) ? options.find(({ co2_weight }) => co2_weight === weight) : undefined;
  const most = view.co2_weight * (view.max_price_per_kg ?? 0);
  const limit = most ? voice.say("comparison_most", { money: voice.money(most) }) : nothing;
  const choices = () => html`
    <div class="choices" role="radiogroup" aria-label=${voice.say("cost_or_climate")}>
      ${[...CHOICES].map(
        ([weight, name]) => html`
          <label class="choice">
            <input
              type="radio"
              name="weight"
              .checked=${live(weight === view.co2_weight)}
              @change=${() => scene.act("number.set_value", entity, { value: 100 * weight })}
            />
            <span class="name">${voice.say(name)}</span> ${outcome(scene, figures(weight))}
          </label>
        `,
      )}
    </div>
    <p class="hint" role="status">${Array.isArray(options) ? limit : voice.say(`comparison_${options}`)}</p>
  `;
  return html`
    <div class="tradeoffs">
      <button class="fold" aria-expanded=${open} @click=${() => scene.toggle(TRADEOFFS)}>
        <ha-icon class="kind" icon="mdi:scale-balance"></ha-icon>
        <span class="name">${voice.say("cost_or_climate")}${chevron()}</span>
        <span class="summary">${voice.say(current ?? "weight_other", { percent })}</span>
      </button>
      ${open ? choices() : nothing}
    </div>
  `;
}

function outcome({ voice }: Scene, option?: Tradeoff) {
  if (!option) return nothing;
  return html`
    <b>${voice.money(option.cost)}</b>
    <span>${option.co2_kg === null ? nothing : voice.amount(option.co2_kg, 2, "kg\u00a0CO₂")}</span>
  `;
}
