/** What the card's foldable parts share. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";

interface Fold {
  key: string;
  icon: string;
  name: string;
  summary: unknown;
  content: () => unknown;
  openAtFirst?: boolean;
}

/** One of the home's own parts, below the timeline. */
export function fold(scene: Scene, { key, icon, name, summary, content, openAtFirst }: Fold) {
  const open = scene.recall(key, openAtFirst === true);
  return html`
    <div class="part ${key}">
      <button class="fold" aria-expanded=${open} @click=${() => scene.remember(key, !open)}>
        <ha-icon class="kind" .icon=${icon}></ha-icon>
        <span class="name">${name}${chevron()}</span>
        <span class="summary">${summary}</span>
      </button>
      ${open ? html`<div class="column">${content()}</div>` : nothing}
    </div>
  `;
}

export function chevron() {
  return html`<ha-icon class="chevron" icon="mdi:chevron-down"></ha-icon>`;
}

/** A list of labelled values, less those that are unknown. */
export function facts(kind: string, rows: (readonly [unknown, unknown])[]) {
  const known = rows.filter(([, value]) => value);
  if (!known.length) return nothing;
  return html`
    <dl class=${kind}>
      ${known.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}
    </dl>
  `;
}
