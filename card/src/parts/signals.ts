/** Price, CO₂ and sun. Together they are a slider, to be read by pointer, keys or screen reader. */

import { html, nothing, svg } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Scale } from "../scale";
import type { Scene } from "../scene";
import { at, HOUR } from "../view";
import { curve, steps, track } from "./track";

interface Signal {
  kind: string;
  name: string;
  reading: string;
  drawing: unknown;
}

export function signals(scene: Scene) {
  const { scale, voice, now, cursor } = scene;
  const index = cursor ?? 0;
  const start = scale.start + index * scale.step;
  const isNow = start <= now && now < start + scale.step;
  const time = isNow ? voice.say("now") : voice.moment(start, now);
  const shown = [price(scene, index), ...co2(scene, index), ...sun(scene, index)];
  const point = (event: PointerEvent) => scene.moveCursor(slotUnder(event, scale));
  const leave = () => scene.moveCursor(undefined);
  return html`
    <div
      class="signals"
      role="slider"
      tabindex="0"
      aria-label=${voice.say("timeline")}
      aria-valuemin="0"
      aria-valuemax=${scale.slots.length - 1}
      aria-valuenow=${index}
      aria-valuetext="${time}: ${shown.map(({ name, reading }) => `${name} ${reading}`).join(", ")}"
      @pointerdown=${point}
      @pointermove=${point}
      @pointerleave=${(event: PointerEvent) => event.pointerType === "touch" || leave()}
      @pointercancel=${leave}
      @blur=${leave}
      @keydown=${(event: KeyboardEvent) => onKey(event, scene)}
    >
      ${shown.map(
        ({ kind, name, reading, drawing }, row) => html`
          <div class="reading">
            <span>${name}</span>
            <span>${row ? nothing : html`${time} · `}<b>${reading}</b></span>
          </div>
          ${track(scene, kind, drawing)}
        `,
      )}
    </div>
  `;
}

function slotUnder(event: PointerEvent, { slots }: Scale): number {
  const { left, width } = (event.currentTarget as HTMLElement).getBoundingClientRect();
  const slot = Math.floor(((event.clientX - left) / width) * slots.length);
  return Math.min(Math.max(slot, 0), slots.length - 1);
}

function onKey(event: KeyboardEvent, { scale, cursor = 0, moveCursor }: Scene): void {
  const hour = HOUR / scale.step;
  const last = scale.slots.length - 1;
  const moves: Record<string, number> = {
    ArrowRight: 1,
    ArrowUp: 1,
    ArrowLeft: -1,
    ArrowDown: -1,
    PageUp: hour,
    PageDown: -hour,
    End: last,
    Home: -last,
  };
  const move = moves[event.key];
  if (move === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  moveCursor(Math.min(Math.max(cursor + move, 0), last));
}

function price({ scale, voice }: Scene, index: number): Signal {
  const prices = scale.slots.map((slot) => slot.price);
  const [lowest, highest] = [Math.min(...prices), Math.max(...prices)];
  const bottom = Math.min(lowest, 0) * 1.08;
  const top = Math.max(highest * 1.08, 0) || (bottom ? 0 : 1);
  const y = (value: number) => (100 * (top - value)) / (top - bottom);
  // Euros and pounds need a third decimal to tell two quarters apart.
  const decimals = Math.max(highest, -lowest) < 0.7 ? 3 : 2;
  const tint = svg`
    <linearGradient id="tint" gradientUnits="userSpaceOnUse" x2="0" y1=${y(highest) - 0.1} y2=${y(lowest)}>
      <stop class="dear" offset="0"/><stop class="middling" offset="0.45"/><stop class="cheap" offset="0.9"/>
    </linearGradient>`;
  const guides = roundLevels(bottom, top);
  const guideDecimals = guides.every((level) => level % 1 === 0) ? 0 : top - bottom < 0.03 ? 3 : 2;
  const slot = scale.slots[index];
  const note = slot?.estimated ? ` (${voice.say("estimated")})` : "";
  return {
    kind: "price",
    name: voice.say("price"),
    reading: `${voice.money(slot?.price ?? 0, decimals)}/kWh${note}`,
    drawing: html`
      ${curve(steps(scale, prices.map(y)), y(0), tint)}
      ${estimatedSpans(scale).map(
        (span) => html`<span class="estimate" style=${styleMap(scale.across(...span))}></span>`,
      )}
      ${guides.map(
        (level) => html`
          <span class="guide ${level ? "" : "zero"}" style=${styleMap({ top: `${y(level)}%` })}>
            ${level || bottom ? html`<span>${voice.number(level, guideDecimals)}</span>` : nothing}
          </span>
        `,
      )}
    `,
  };
}

/** Two to four round values within a range that holds zero. */
function roundLevels(bottom: number, top: number): number[] {
  const rough = (top - bottom) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(bottom / step);
  return Array.from({ length: Math.floor(top / step) - first + 1 }, (_, n) => (first + n) * step);
}

function estimatedSpans({ slots, step }: Scale): [number, number][] {
  const spans: [number, number][] = [];
  for (const { start } of slots.filter(({ estimated }) => estimated)) {
    const last = spans.at(-1);
    if (last?.[1] === at(start)) last[1] += step;
    else spans.push([at(start), at(start) + step]);
  }
  return spans;
}

function co2({ scale, voice }: Scene, index: number): Signal[] {
  const grams = scale.slots.map((slot) => slot.co2 ?? 0);
  return strip(scale, grams, "co2", "CO₂", voice.amount(grams[index] ?? 0, 0, "g/kWh"));
}

function sun({ scale, voice }: Scene, index: number): Signal[] {
  const kw = scale.slots.map((slot) => slot.solar_kw ?? 0);
  return strip(scale, kw, "sun", voice.say("solar"), voice.amount(kw[index] ?? 0, 1, "kW"));
}

/** A low curve from zero, or none for a home that lacks the figure. */
function strip(scale: Scale, values: number[], kind: string, name: string, reading: string) {
  const highest = Math.max(...values);
  if (highest <= 0) return [];
  const heights = values.map((value) => 100 - (95 * value) / highest);
  return [{ kind, name, reading, drawing: curve(steps(scale, heights)) }];
}
