/** What can be asked of an appliance. Wattwhen itself keeps what it takes to undo a request. */

import { html, nothing } from "lit";
import { switchFor, tiles, titled } from "../parts/buttons";
import { times } from "../parts/times";
import type { Call } from "../requests";
import type { Offer, Scene } from "../scene";
import { type Appliance, at } from "../view";
import type { Word } from "../words";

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
  const { voice } = scene;
  const { state, hours, any_hour_until, can_undo, can_undo_request } = appliance;
  const { call, request, undo } = offers;
  const priced = (offer: Offer) => ({ ...offer, priced: true });
  const waiting = state !== "running";
  const planned = state === "scheduled" || state === "due";
  // The row already says what waiting saves, and the button must not say otherwise.
  const cost = (appliance.saving ?? 0) > 0 ? appliance.saving : null;
  const anyHour = restsAtNight(appliance) ? "lift_hours" : "lift_other_hours";
  return html`
    ${waiting ? titled(voice.say("ready_by"), readyBy(scene, appliance, offers)) : nothing}
    ${tiles(scene, appliance, [
      waiting && state !== "due" && priced({ ...offers.startNow, cost }),
      planned && priced(offers.later),
      waiting && hours && !any_hour_until && priced(request(anyHour, "allow_tonight")),
      waiting && offers.started,
      planned && request("skip", "cancel_run"),
      can_undo_request && { label: voice.say("undo_request"), call: undo },
      can_undo && { label: voice.say("undo"), call: call("undo_start") },
    ])}
  `;
}

function readyBy(scene: Scene, appliance: Appliance, { call, request, undo }: Offers) {
  const { clock } = scene.voice;
  const { ready_by, earliest_finish, own_deadline, ready } = appliance;
  const others = clock.wholeHours(at(earliest_finish), 24);
  return times(scene, appliance, {
    likely: others.filter((time) => USUAL_DEADLINES.includes(clock.wall(time).hour)),
    // An empty machine's usual time can still be tapped, which marks it as loaded.
    chosen: ready_by && ready ? at(ready_by) : undefined,
    others,
    offer: (time) => ({ call: call("request_run", { ready_by: time }), undo }),
    usual: own_deadline && { ...request("no_deadline", "clear_ready_by"), priced: true },
  });
}
