import { html, nothing } from "lit";
import { facts } from "../parts/fold";
import { bar, forbidden, mark } from "../parts/track";
import type { Scene } from "../scene";
import { message } from "../texts";
import { type Appliance, at, MINUTE } from "../view";
import { phaseWord } from "../words";
import { controls, loadSwitch, offersOf, restsAtNight } from "./appliance-controls";
import { habit } from "./habit";
import type { Row, Task } from "./row";
import {
  furtherLoads,
  goodStarts,
  isEmpty,
  isLoaded,
  runAdvice,
  saving,
  timeHasCome,
} from "./run-advice";

const BEDTIME = 23;
const MORNING = 6;
const ICONS = {
  dishwasher: "mdi:dishwasher",
  washer: "mdi:washing-machine",
  dryer: "mdi:tumble-dryer",
  other: "mdi:power-plug-outline",
};

export function applianceRow(scene: Scene, appliance: Appliance): Row {
  const { voice, now, scale } = scene;
  const { state, start, end, ready_by, not_before, warning } = appliance;
  const ahead = state === "scheduled" && start && end && !timeHasCome(scene, appliance);
  const offers = offersOf(scene, appliance);
  // The button for that ready-by time said that it is outside the hours, so no warning repeats it.
  const isExplained = warning?.key === "outside_hours" && appliance.own_deadline;
  const waits = state === "idle" || ahead;
  const drawn = state !== "idle";
  return {
    device: appliance,
    entity: offers.entity,
    icon: ICONS[appliance.kind],
    active: state === "due" || state === "running",
    summary: [
      appliance.paused && voice.say("paused"),
      ahead ? voice.span(at(start), at(end), now) : runAdvice(scene, appliance),
      saving(scene, appliance),
      waits && not_before && voice.say("not_before", { time: voice.moment(at(not_before), now) }),
      waits && ready_by && voice.say("ready_by_time", { time: voice.moment(at(ready_by), now) }),
      isExplained && voice.say("outside_hours"),
      furtherLoads(scene, appliance),
    ],
    corner: loadSwitch(scene, appliance, offers),
    track: drawn ? "runs" : null,
    drawing: drawing(scene, appliance),
    marks: [
      goodStarts(appliance) !== null && ["good", "good_starts"],
      isEmpty(appliance) && ["empty", "not_loaded"],
      drawn && ready_by !== null && scale.shows(at(ready_by)) && ["deadline", "ready_by"],
      drawn && forbidden(scene, appliance.allowed_hours).length > 0 && ["forbidden", "forbidden"],
    ],
    task: task(scene, appliance, offers.started),
    warning:
      warning &&
      warning.key !== "away" &&
      !isExplained &&
      message(scene, { key: `load_${warning.key}`, values: { at: warning.at } }, warning.message),
    isExplained,
    remedies: warning?.key === "not_started" ? [offers.startNow, offers.later] : [],
    hasTip: Boolean(ahead) && isLoaded(appliance),
    restsAtNight: restsAtNight(appliance),
    undoOf: () => offers.undo,
    controls: () => controls(scene, appliance, offers),
    figures: () => html`${figures(scene, appliance)} ${habit(scene, appliance.habit)}`,
  };
}

function task(scene: Scene, appliance: Appliance, started: Task["offer"]): Task | null {
  const { voice, now } = scene;
  const { state, start, warning } = appliance;
  if (!start || state === "idle") return null;
  const advice = runAdvice(scene, appliance);
  const come = timeHasCome(scene, appliance);
  if (state === "running") return { rank: "under_way", at: at(start), words: advice };
  if (isEmpty(appliance)) {
    const words = come ? advice : voice.say("if_loaded", { what: advice });
    return { rank: "suggestion", at: at(start), words };
  }
  const [from = 0, until = 0] = goodStarts(appliance) ?? [];
  return {
    rank: state === "due" ? "due" : "load",
    at: at(start),
    words: [advice, saving(scene, appliance)].filter(Boolean).join(", "),
    hint:
      delayTimer(scene, appliance, at(start)) ||
      (until > now &&
        state !== "due" &&
        warning?.key !== "too_late" &&
        voice.say(from > now ? "any_time" : "any_time_until", {
          from: voice.moment(from, now),
          until: voice.moment(until, Math.max(from, now)),
        })),
    offer: come && started,
  };
}

/** For a start in the night, the delay to set on the machine's own timer. */
function delayTimer({ voice, now }: Scene, { state }: Appliance, start: number): string | false {
  const { hour } = voice.clock.wall(start);
  const minutes = 15 * Math.round((start - now) / (15 * MINUTE));
  const asleep = state === "scheduled" && (hour >= BEDTIME || hour < MORNING) && minutes >= 60;
  return asleep && voice.say("delay_timer", { time: voice.duration(minutes) });
}

function drawing(scene: Scene, appliance: Appliance) {
  const { scale } = scene;
  const { start, end, phases, ready_by } = appliance;
  const good = goodStarts(appliance);
  const peak = Math.max(...phases.map(({ kw }) => kw), 0.001);
  const empty = isEmpty(appliance) ? "empty" : "";
  return html`
    ${forbidden(scene, appliance.allowed_hours).map((span) => bar(scene, "forbidden", ...span))}
    ${good ? bar(scene, "good", ...good) : nothing}
    ${start && end ? bar(scene, `run ${empty}`, at(start), at(end)) : nothing}
    ${phases.map((phase) => bar(scene, `phase ${empty}`, at(phase.start), at(phase.end), { "--load": phase.kw / peak }))}
    ${ready_by && scale.shows(at(ready_by)) ? mark("deadline", scale.x(at(ready_by))) : nothing}
  `;
}

function figures({ voice, now }: Scene, appliance: Appliance) {
  const { cost, worst_cost, phases, hours, any_hour_until } = appliance;
  const good = goodStarts(appliance);
  const named = phases.flatMap(({ name, start }) => {
    const word = name && phaseWord(name);
    return name ? [`${word ? voice.say(word) : name}\u00a0${voice.clock.time(at(start))}`] : [];
  });
  return facts("facts", [
    [voice.say("allowed_hours"), hours?.map((each) => voice.clock.timeOfDay(each)).join("–")],
    [voice.say("any_hour_until"), any_hour_until && voice.moment(at(any_hour_until), now)],
    [voice.say("good_starts"), good && voice.span(...good, now)],
    [voice.say("run_cost"), cost !== null && voice.money(cost)],
    [voice.say("worst_cost"), worst_cost !== null && voice.money(worst_cost)],
    [voice.say("phases"), named.length > 1 && named.join(", ")],
  ]);
}
