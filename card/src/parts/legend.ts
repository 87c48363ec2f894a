import { html, nothing } from "lit";
import type { Row } from "../rows/row";
import type { Scene } from "../scene";
import { capitalised } from "../voice";
import type { Word } from "../words";

/** Explains the marks that are on show, and no others. */
export function legend({ scale, voice }: Scene, rows: Row[]) {
  const marks = new Map<Word, string>();
  if (scale.slots.some(({ estimated }) => estimated)) marks.set("estimated_price", "estimate");
  for (const mark of rows.flatMap((row) => row.marks)) if (mark) marks.set(mark[1], mark[0]);
  const keys = [...marks].map(
    ([word, kind]) =>
      html`<span class="key"><span class="sample"><span class=${kind}></span></span>${capitalised(voice.say(word))}</span>`,
  );
  return keys.length ? html`<div class="legend" aria-hidden="true">${keys}</div>` : nothing;
}
