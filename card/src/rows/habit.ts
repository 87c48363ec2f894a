/** How early or late the household starts an appliance: a sentence, and a dot for each start. */

import { html, nothing } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Scene } from "../scene";
import type { Habit } from "../view";
import type { Voice } from "../voice";

const ON_TIME_MINUTES = 5;
const DOT_ROWS = 3;

export function habit({ voice }: Scene, known: Habit) {
  const { spread_minutes, usual_offset_minutes, runs, recent_offsets } = known;
  const sorted = [...recent_offsets].sort((one, other) => one - other);
  const reach = 1.1 * Math.max(30, spread_minutes, ...sorted.map(Math.abs));
  const x = (minutes: number) => 50 + (50 * minutes) / reach;
  const spread = { left: `${x(-spread_minutes)}%`, right: `${x(-spread_minutes)}%` };
  const allowance = spread_minutes
    ? voice.say("habit_spread", { time: voice.duration(spread_minutes) })
    : "";
  return html`
    <div class="habit">
      <p><b>${tendency(voice, usual_offset_minutes)}</b></p>
      <div class="offsets" aria-hidden="true">
        <span class="spread" style=${styleMap(spread)}></span>
        ${sorted.map((minutes, n) => {
          const style = { left: `${x(minutes)}%`, top: `${25 + 25 * ((n + 1) % DOT_ROWS)}%` };
          return html`<span class="dot" style=${styleMap(style)}></span>`;
        })}
      </div>
      <div class="ends" aria-hidden="true">
        <span>${voice.say("early")}</span><span>${voice.say("on_time")}</span>
        <span>${voice.say("late")}</span>
      </div>
      <p class="hint">${allowance} ${runs ? voice.say("habit_runs", { count: runs }) : nothing}</p>
    </div>
  `;
}

function tendency(voice: Voice, minutes: number | null): string {
  if (minutes === null) return voice.say("habit_unknown");
  if (Math.abs(minutes) < ON_TIME_MINUTES) return voice.say("habit_on_time");
  const time = voice.duration(Math.abs(minutes));
  return voice.say(minutes > 0 ? "habit_late" : "habit_early", { time });
}
