/** A device's row: its name and what it does, its track, and details that fold out. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";
import type { Appliance, Battery } from "../view";
import { capitalised } from "../voice";
import { follower } from "./control";
import { track } from "./track";

const ICONS = {
  dishwasher: "mdi:dishwasher",
  washer: "mdi:washing-machine",
  dryer: "mdi:tumble-dryer",
  other: "mdi:power-plug-outline",
  battery: "mdi:home-battery-outline",
  car: "mdi:car-electric-outline",
};

interface Lane {
  summary: (string | false | null)[];
  control: unknown;
  drawing: unknown;
  details: () => unknown;
}

export function iconOf({ kind }: Appliance | Battery): string {
  return ICONS[kind];
}

export function lane(scene: Scene, device: Appliance | Battery, parts: Lane) {
  const open = scene.isOpen(device.id);
  const state = "periods" in device ? "store" : device.state;
  return html`
    <div class="lane ${state}" role="group" aria-label=${device.name}>
      <div class="lane-head">
        <button class="fold" aria-expanded=${open} @click=${() => scene.toggle(device.id)}>
          <ha-icon class="kind" .icon=${iconOf(device)}></ha-icon>
          <span class="lines">
            <span class="name"><bdi>${device.name}</bdi>${chevron()}</span>
            <span class="summary">${phrases([...parts.summary, follower(scene, device)])}</span>
          </span>
        </button>
        ${parts.control}
      </div>
      ${state === "idle" ? nothing : track(scene, state === "store" ? "levels" : "runs", parts.drawing)}
      ${open ? html`<div class="details">${parts.details()}</div>` : nothing}
    </div>
  `;
}

/** A line that is too long breaks between its phrases, not within one. */
function phrases(summary: Lane["summary"]) {
  return summary
    .flatMap((phrase) => phrase || [])
    .map((phrase, n, all) => {
      const text = (n ? phrase : capitalised(phrase)) + (n + 1 < all.length ? "\u00a0·" : "");
      return html`<span class="phrase">${text}</span> `;
    });
}

export function chevron() {
  return html`<ha-icon class="chevron" icon="mdi:chevron-down"></ha-icon>`;
}

/** A list of labelled values, less those that are unknown. */
export function facts(kind: string, rows: (readonly [string, unknown])[]) {
  const known = rows.filter(([, value]) => value);
  if (!known.length) return nothing;
  return html`
    <dl class=${kind}>
      ${known.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}
    </dl>
  `;
}
