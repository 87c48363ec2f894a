/** Draws any device's row: its name and what it does, its track, and controls that fold out. */

import { html, nothing } from "lit";
import type { Row } from "../rows/row";
import type { Scene } from "../scene";
import { capitalised } from "../voice";
import { controlChoices, follower } from "./control";
import { chevron } from "./fold";
import { failure } from "./notices";
import { track } from "./track";
import { tip, why } from "./why";

export function lane(scene: Scene, row: Row) {
  const { device } = row;
  const open = scene.recall(device.id, false);
  const toggle = () => scene.remember(device.id, !open);
  const behind = scene.requests.isBehind(device.id);
  const details = () => html`
    <div class="details">
      <div class="column">${row.controls()} ${controlChoices(scene, device)}</div>
      <div class="column">${why(scene, row)} ${row.figures()}</div>
    </div>
  `;
  return html`
    <div class="lane ${row.active ? "active" : ""} ${behind ? "behind" : ""}" role="group" aria-label=${device.name}>
      <div class="lane-head">
        <button class="fold" aria-expanded=${open} @click=${toggle}>
          <ha-icon class="kind" .icon=${row.icon}></ha-icon>
          <span class="name"><bdi>${device.name}</bdi>${chevron()}</span>
          <span class="hint" role="status">${behind ? scene.voice.say("planning") : nothing}</span>
        </button>
        ${row.corner}
      </div>
      <div class="lane-body" @click=${toggle}>
        <p class="summary"><span>${phrases(row.summary)}</span>${follower(scene, device)}</p>
        ${row.track ? track(scene, row.track, row.drawing) : nothing}
      </div>
      ${failure(scene, device)} ${open ? details() : tip(scene, row)}
    </div>
  `;
}

/** A line that is too long breaks between its phrases, not within one. */
function phrases(summary: Row["summary"]) {
  return summary
    .flatMap((phrase) => phrase || [])
    .map((phrase, n, all) => {
      const text = (n ? phrase : capitalised(phrase)) + (n + 1 < all.length ? "\u00a0·" : "");
      return html`<span class="phrase">${text}</span> `;
    });
}
