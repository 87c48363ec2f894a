/** What an appliance should do, in words. Each starts in lower case. */

import { followsByItself } from "../parts/control";
import type { Scene } from "../scene";
import { type Appliance, at } from "../view";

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
  const byItself = followsByItself(appliance) && isLoaded(appliance);
  if (state === "due") return voice.say(byItself ? "starting" : "start_now");
  if (appliance.warning?.key === "away") return voice.say("switched_resting");
  if (!start) return voice.say(appliance.ready && appliance.warning ? "no_time" : "idle");
  if (!timeHasCome(scene, appliance))
    return voice.say(byItself ? "starts_itself" : "start", { when: voice.when(at(start), now) });
  // Its time has come but it is not due: it is empty, or waits for another appliance.
  if (byItself) return voice.say("starting");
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
  return amount < scene.view.trifle
    ? null
    : scene.voice.say("saves", { money: scene.voice.money(amount) });
}

/** The starts that cost nearly the same, if there is a choice. */
export function goodStarts({ state, good_from, good_until }: Appliance): [number, number] | null {
  if (state === "running" || !good_from || !good_until || good_from === good_until) return null;
  return [at(good_from), at(good_until)];
}
