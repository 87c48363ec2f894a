/** What can be asked of an appliance. Wattwhen itself keeps what it takes to undo a request. */

import { html, nothing } from "lit";
import { switchFor, tiles, titled } from "../parts/buttons";
import { times } from "../parts/times";
import type { Call } from "../requests";
import type { Offer, Scene } from "../scene";
import { type Appliance, at, HOUR, MINUTE } from "../view";
import type { Word } from "../words";
import { isLoaded } from "./run-advice";

// Morning, lunch, coming home and bedtime.
const USUAL_DEADLINES = [7, 12, 17, 22];
const DEAD_OF_NIGHT = "03:00";

type Offers = ReturnType<typeof offersOf>;

export function offersOf({ voice }: Scene, { entities }: Appliance) {
  const entity = entities.run_state ?? entities.recommended_start;
  const call = (action: string, data?: object): Call => ({
    action: `wattwhen.${action}`,
    entity,
    data,
  });
  const undo = call("undo_request");
  const request = (word: Word, action: string): Offer => ({
    label: voice.say(word),
    call: call(action),
    undo,
  });
  const started: Offer = {
    label: voice.say("started"),
    call: { action: "button.press", entity: entities.started },
    undo: call("undo_start"),
  };
  const [startNow, later] = [request("start_now", "start_now"), request("later", "postpone_run")];
  return { entity, call, undo, request, started, startNow, later };
}

export function restsAtNight({ hours }: Appliance): boolean {
  const [from = "", until = ""] = hours ?? [];
  return DEAD_OF_NIGHT < from && (from < until || until <= DEAD_OF_NIGHT);
}

export function loadSwitch(scene: Scene, appliance: Appliance, { undo }: Offers) {
  const { ready, always_ready, entities } = appliance;
  if (always_ready || !entities.load_ready) return nothing;
  return switchFor(scene, appliance, ready, {
    label: scene.voice.say(ready ? "loaded" : "mark_loaded"),
    done: scene.voice.say(ready ? "not_loaded" : "loaded"),
    call: { action: ready ? "switch.turn_off" : "switch.turn_on", entity: entities.load_ready },
    undo,
  });
}

export function controls(scene: Scene, appliance: Appliance, offers: Offers) {
  const { view, voice, now } = scene;
  const { state, ready, hours, any_hour_until, not_before, last_start } = appliance;
  const { call, request, undo } = offers;
  // An empty machine's run is only a suggestion, so there is no bill to compare with.
  const priced = isLoaded(appliance);
  const waiting = state !== "running";
  const planned = state === "scheduled" || state === "due";
  // The row already says what waiting saves, and the button must not say otherwise.
  const cost = (appliance.saving ?? 0) > 0 ? appliance.saving : null;
  const anyHour = request(
    restsAtNight(appliance) ? "lift_hours" : "lift_other_hours",
    "allow_tonight",
  );
  const fromNow = call("request_run", { earliest_start: view.slots[0]?.start });
  // Once the next load is marked, "Undo the start" would seem to be about that load.
  const lastStart = appliance.can_undo && !(ready && waiting) && last_start;
  return html`
    ${waiting ? titled(voice.say("ready_by"), readyBy(scene, appliance, offers)) : nothing}
    ${tiles(scene, appliance, [
      waiting && state !== "due" && { ...offers.startNow, cost, priced: priced || cost !== null },
      planned && { ...offers.later, priced, note: nextHours(scene, appliance) },
      ready &&
        not_before !== null && { label: voice.say("lift_later"), call: fromNow, undo, priced },
      waiting && hours && !any_hour_until && { ...anyHour, priced, onlyFrees: true },
      waiting && offers.started,
      planned && request("skip", "cancel_run"),
      appliance.can_undo_request && { label: voice.say("undo_request"), call: undo },
      lastStart
        ? {
            label: voice.say("undo"),
            note: voice.moment(at(lastStart), now),
            call: call("undo_start"),
          }
        : null,
    ])}
  `;
}

/** A note for "An hour later", if that pushes the run to when its allowed hours next open. */
function nextHours({ voice, now }: Scene, { start, end, ready_by, allowed_hours }: Appliance) {
  if (!start || !end || ready_by) return false;
  const opens = allowed_hours?.find((each) => at(end) + HOUR <= at(each.end))?.start;
  const isFar = opens !== undefined && at(opens) > at(start) + HOUR;
  return isFar && `→ ${voice.moment(at(opens), now)}`;
}

function readyBy(scene: Scene, appliance: Appliance, { call, request, undo }: Offers) {
  const { voice, now } = scene;
  const { ready_by, earliest_finish, not_before, own_deadline, ready, allowed_hours } = appliance;
  const length = appliance.length_minutes * MINUTE;
  // A new ready-by time overrules a delay that was asked for.
  const isDelayed = not_before && at(earliest_finish) <= at(not_before) + length + MINUTE;
  const earliest = isDelayed ? now + length : at(earliest_finish);
  const others = voice.clock.wholeHours(earliest, 24);
  const keepsHours = (time: number) =>
    allowed_hours?.some(
      ({ start, end }) => Math.max(at(start) + length, earliest) <= Math.min(at(end), time),
    ) ?? true;
  const priced = isLoaded(appliance);
  return times(scene, appliance, {
    likely: others.filter((time) => USUAL_DEADLINES.includes(voice.clock.wall(time).hour)),
    // An empty machine's usual time can still be tapped, which marks it as loaded.
    chosen: ready_by && ready ? at(ready_by) : undefined,
    others,
    offer: (time) => ({
      call: call("request_run", { ready_by: time }),
      undo,
      priced,
      note: !keepsHours(at(time)) && voice.say("outside_hours"),
    }),
    usual: own_deadline && { ...request("no_deadline", "clear_ready_by"), priced, onlyFrees: true },
  });
}
