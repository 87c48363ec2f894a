/** What an appliance or a battery should do, in words. Each starts in lower case. */

import type { Scene } from "../scene";
import { type Appliance, at, type Battery, type Period } from "../view";

const SMALLEST_COIN = 0.005;

export function timeHasCome({ now }: Scene, { state, start }: Appliance): boolean {
  return state === "due" || (state === "scheduled" && start !== null && at(start) <= now);
}

export function runAdvice(scene: Scene, appliance: Appliance): string {
  const { voice, now } = scene;
  const { state, start, end } = appliance;
  if (state === "running") {
    const timed = end && at(end) > now;
    return timed
      ? voice.say("running_until", { time: voice.moment(at(end), now) })
      : voice.say("running");
  }
  if (state === "due") return voice.say("start_now");
  if (!start) return voice.say(appliance.ready && appliance.warning ? "no_time" : "idle");
  if (!timeHasCome(scene, appliance))
    return voice.say("start", { when: voice.when(at(start), now) });
  // Its time has come but it is not due: it is empty, or waits for another appliance.
  return voice.say(isLoaded(appliance) ? "start_soon" : "start_if_loaded");
}

/** When the loads after the one on show start. */
export function furtherLoads({ voice, now }: Scene, appliance: Appliance): string | null {
  const { state, ready, next_start, later_starts } = appliance;
  const next = state === "running" && ready && next_start ? [next_start] : [];
  const times = [...next, ...later_starts].map((start) => voice.moment(at(start), now));
  return times.length ? voice.say("then", { times: times.join(", ") }) : null;
}

export function isLoaded({ ready, always_ready }: Appliance): boolean {
  return ready || always_ready;
}

/** Whether a run is planned that will not fall due until someone marks it as loaded. */
export function isEmpty(appliance: Appliance): boolean {
  return appliance.state === "scheduled" && !isLoaded(appliance);
}

export function saving(scene: Scene, appliance: Appliance): string | null {
  const amount = appliance.saving ?? 0;
  if (appliance.state !== "scheduled" || timeHasCome(scene, appliance)) return null;
  return amount < SMALLEST_COIN
    ? null
    : scene.voice.say("saves", { money: scene.voice.money(amount) });
}

/** The starts that cost nearly the same, if there is a choice. */
export function goodStarts({ state, good_from, good_until }: Appliance): [number, number] | null {
  if (state === "running" || !good_from || !good_until || good_from === good_until) return null;
  return [at(good_from), at(good_until)];
}

export function modeAdvice({ voice, now }: Scene, battery: Battery): string {
  const back = battery.expected_back;
  if (back) return voice.say("away_until", { time: voice.moment(at(back), now) });
  if (battery.plugged_in === false) return voice.say("unplugged");
  const [current] = stretches(battery, now);
  const planned = current?.mode === battery.mode && current.end !== battery.periods.at(-1)?.end;
  const until = battery.overridden ? battery.valid_until : planned && current.end;
  const mode = modeName({ voice }, battery, battery.mode);
  return until ? voice.say("until", { what: mode, time: voice.moment(at(until), now) }) : mode;
}

export function modeName({ voice }: Pick<Scene, "voice">, { kind }: Battery, mode: Period["mode"]) {
  return voice.say(kind === "car" && mode === "hold" ? "mode_wait" : `mode_${mode}`);
}

/** The periods still to come, joined where only the power differs. `kw` is the highest. */
export function stretches({ periods }: Battery, now: number): Period[] {
  const joined: Period[] = [];
  for (const period of periods.filter(({ end }) => at(end) > now)) {
    const last = joined.at(-1);
    if (last?.mode === period.mode && last.end === period.start) {
      last.end = period.end;
      last.kw = Math.max(last.kw, period.kw);
    } else {
      joined.push({ ...period });
    }
  }
  return joined;
}
