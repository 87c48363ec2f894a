/** What decided a device's plan, and what that costs. Wattwhen finds it by planning again. */

import { html, nothing } from "lit";
import { changeDevice, SETTINGS } from "../forms";
import type { Row } from "../rows/row";
import type { Scene } from "../scene";
import type { Reason } from "../view";
import { isWord } from "../words";
import { button } from "./buttons";

// The limits that no change in the settings should be suggested for.
const NOT_SETTINGS = ["habit", "overdue", "later", "climate", "fuse", "peak", "capacity_step"];

/** On a folded row: only a saving that one tap can have. */
export function tip(scene: Scene, row: Row) {
  const reason = row.hasTip ? ask(scene, row, true).value : undefined;
  return reason?.offer ? sentence(scene, row, reason) : nothing;
}

export function why(scene: Scene, row: Row) {
  const offered = row.hasTip ? ask(scene, row, true).value : undefined;
  const { value, state } = ask(scene, row, false);
  const unknown = scene.voice.say(state === "failed" ? "no_answer" : "working");
  return html`
    ${value && value.key === offered?.key ? nothing : tip(scene, row)}
    ${value ? sentence(scene, row, value) : line(html`<span class="hint">${unknown}</span>`)}
  `;
}

function ask({ tryOut }: Scene, { device }: Row, only_offers: boolean) {
  return tryOut<Reason>({ type: "wattwhen/why", device: device.id, only_offers });
}

function sentence(scene: Scene, row: Row, { key, values, saving, offer }: Reason) {
  const { voice, now, mayConfigure } = scene;
  const name = key === "hours" && !row.restsAtNight ? "other_hours" : key;
  const gaps = { ...voice.inWords(values, now), money: voice.money(saving ?? 0) };
  const [word, label] = [`why_${name}`, `lift_${name}`];
  const words = voice.say(isWord(word) ? word : "why_other", gaps);
  if (offer && isWord(label)) {
    const call = {
      action: `wattwhen.${offer.action}`,
      entity: row.entity,
      data: offer.data,
    } as const;
    const undo = row.undoOf(call);
    return line(words, button(scene, row.device, { label: voice.say(label, gaps), call, undo }));
  }
  const isSetting = saving && mayConfigure && !NOT_SETTINGS.includes(key ?? "");
  if (!isSetting) return line(words);
  const settings = voice.say("settings");
  return line(
    words,
    key === "appliance_limit"
      ? html`<a href=${SETTINGS}>${settings}</a>`
      : html`<button class="action" @click=${() => changeDevice(row.device.id)}>${settings}</button>`,
  );
}

function line(words: unknown, remedy: unknown = nothing) {
  return html`
    <div class="why">
      <ha-icon icon="mdi:lightbulb-outline"></ha-icon>
      <p>${words}</p>
      ${remedy}
    </div>
  `;
}
