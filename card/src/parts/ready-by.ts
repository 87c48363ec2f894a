/**
 * The ready-by picker. It lists moments, since a time field would follow neither the profile's
 * clock format nor its time zone, and could not tell today from tomorrow.
 */

import { html } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { repeat } from "lit/directives/repeat.js";
import type { Scene } from "../scene";
import { type Appliance, at, HOUR } from "../view";
import { capitalised } from "../voice";

const STEP = HOUR / 2;
const CHOICES = 94;

export function readyBy(scene: Scene, appliance: Appliance, entity: string) {
  const { ready_by, earliest_finish, entities } = appliance;
  const { voice, now } = scene;
  const chosen = ready_by ? at(ready_by) : undefined;
  const submit = async (event: SubmitEvent) => {
    event.preventDefault();
    const time = new FormData(event.target as HTMLFormElement).get("time");
    // A request that names no time keeps the one asked for before, so that is taken back first.
    const loaded = entities.load_ready;
    if (chosen && !time && loaded && !(await scene.act("switch.turn_off", loaded))) return;
    await scene.act("wattwhen.request_run", entity, time ? { ready_by: time } : {});
  };
  const option = (time: number) => html`
    <option value=${new Date(time).toISOString()} ?selected=${time === chosen}>
      ${capitalised(voice.day(time, now))} ${voice.clock.time(time)}
    </option>
  `;
  return html`
    <form class="ready-by" @submit=${submit}>
      <label>
        ${voice.say("ready_by")}
        ${keyed(
          chosen,
          html`
            <select name="time">
              <option value="">${voice.say("no_deadline")}</option>
              ${repeat(choices(now, at(earliest_finish), chosen), (time) => time, option)}
            </select>
          `,
        )}
      </label>
      <button class="action">${voice.say("plan_it")}</button>
    </form>
  `;
}

function choices(now: number, earliest: number, chosen: number | undefined): number[] {
  const first = Math.ceil(now / STEP) + 1;
  const all = Array.from({ length: CHOICES }, (_, n) => (first + n) * STEP);
  const times = new Set(all.filter((time) => time >= earliest));
  if (chosen) times.add(chosen);
  return [...times].sort((one, other) => one - other);
}
