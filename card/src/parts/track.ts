/** What every row of the timeline shares: the hour lines, now, the cursor and the axis. */

import { html, nothing, svg, type TemplateResult } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Scale } from "../scale";
import type { Scene } from "../scene";
import { at, type Levels, type Span } from "../view";
import { capitalised } from "../voice";

// Labels outside these percentages would touch "Now", or be cut off.
const WIDE = { first: 6, last: 97 };
const NARROW = { first: 13, last: 94 };

/** A drawing of which the words beside it say as much, so that screen readers skip it. */
export function track(scene: Scene, kind: string, content: unknown): TemplateResult {
  const { scale, now, cursor } = scene;
  return html`
    <div class="track ${kind}" aria-hidden="true">
      ${scale.ticks.map(({ time, rank }) => mark(`line ${rank}`, scale.x(time)))} ${content}
      ${scale.shows(now) ? mark("line now", scale.x(now)) : nothing}
      ${cursor === undefined ? nothing : mark("line cursor", scale.edge(cursor + 0.5))}
    </div>
  `;
}

export function axis({ scale, voice, now }: Scene): TemplateResult {
  const labels = scale.ticks.map(({ time, rank }) => {
    const x = scale.x(time);
    const text = rank === "midnight" ? voice.clock.weekday(time, "short") : voice.clock.hour(time);
    const fits = ({ first, last }: typeof WIDE) => first <= x && x <= last;
    return fits(WIDE)
      ? mark(`${rank} ${fits(NARROW) ? "" : "outer"}`, x, capitalised(text))
      : nothing;
  });
  return html`
    <div class="axis" aria-hidden="true">
      ${scale.shows(now) ? html`<span class="now">${voice.say("now")}</span>` : nothing} ${labels}
    </div>
  `;
}

export function mark(kind: string, x: number, text = ""): TemplateResult {
  return html`<span class=${kind} style=${styleMap({ left: `${x}%` })}>${text}</span>`;
}

/** A line through points given in percent, with the area between it and `base` filled. */
export function curve(points: [x: number, y: number][], base = 100, defs?: unknown) {
  const line = `M${points.map(([x, y]) => `${x} ${y.toFixed(2)}`).join("L")}`;
  return html`
    <svg viewBox="0 0 100 100" preserveAspectRatio="none">
      ${defs}
      ${svg`<path class="area" d="${line}V${base}H${points[0]?.[0]}Z"/><path class="edge" d=${line}/>`}
    </svg>
  `;
}

/** The corners of a curve that is level within each slot. */
export function steps(scale: Scale, heights: number[]): [number, number][] {
  return heights.flatMap((y, slot): [number, number][] => [
    [scale.edge(slot), y],
    [scale.edge(slot + 1), y],
  ]);
}

/** A mark that lasts for a time, or nothing if that time is not on show. */
export function bar({ scale }: Scene, kind: string, from: number, until: number, style = {}) {
  if (until <= scale.start || from >= scale.end) return nothing;
  return html`<span class=${kind} style=${styleMap({ ...scale.across(from, until), ...style })}></span>`;
}

/** A planned level, from what it is now. */
export function levelCurve({ scale }: Scene, { level, levels = [], levels_from }: Levels) {
  const past = levels_from ? Math.max((scale.start - at(levels_from)) / scale.step + 1, 0) : 0;
  const ends = levels.slice(past, past + scale.slots.length);
  const points = [level ?? ends[0] ?? 0, ...ends].map((percent, slot): [number, number] => [
    scale.edge(slot),
    100 - percent,
  ]);
  return ends.length ? curve(points) : nothing;
}

/** The times on show that lie outside a device's allowed hours. */
export function forbidden({ scale }: Scene, allowed?: Span[] | null): [number, number][] {
  if (!allowed) return [];
  const opens = [...allowed.map(({ start }) => at(start)), scale.end];
  return [scale.start, ...allowed.map(({ end }) => at(end))]
    .map((closes, n): [number, number] => [closes, Math.min(opens[n] ?? 0, scale.end)])
    .filter(([from, until]) => from < until);
}
