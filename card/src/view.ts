/** The plan as `wattwhen/subscribe_plan` sends it. Times are ISO 8601. */

type Entities<Key extends string> = Record<Key, string | null>;

export interface Slot {
  start: string;
  price: number;
  estimated: boolean;
  co2: number | null;
  solar_kw: number | null;
}

export interface Span {
  start: string;
  end: string;
}

/** One of the integration's messages, by its key, with what fills its gaps. */
export interface Worded {
  key: string;
  values?: Record<string, unknown>;
}

export interface Phase {
  name: string | null;
  start: string;
  end: string;
  kw: number;
}

export interface Habit {
  spread_minutes: number;
  /** Null until there are enough starts to tell. */
  usual_offset_minutes: number | null;
  runs: number;
  recent_offsets: number[];
}

export interface Control {
  level: "advice" | "remind" | "automatic";
  paused: boolean;
  status:
    | "watching"
    | "idle"
    | "sending"
    | "following"
    | "changed_by_hand"
    | "away"
    | "failed"
    | null;
  connected: boolean;
  has_phones: boolean;
  /** The last order that the device was seen to follow. */
  confirmed: { order: string; at: string } | null;
  entity: string | null;
}

/** What every kind has. */
export interface Device {
  id: string;
  name: string;
  control?: Control;
  entities: Entities<string>;
}

export interface Appliance extends Device {
  kind: "dishwasher" | "washer" | "dryer" | "other";
  state: "idle" | "scheduled" | "due" | "running";
  ready: boolean;
  always_ready: boolean;
  paused: boolean;
  /** The message is in Home Assistant's language. */
  warning: { key: string; message: string; at: string | null } | null;
  ready_by: string | null;
  own_deadline: boolean;
  earliest_finish: string;
  start: string | null;
  end: string | null;
  phases: Phase[];
  /** During a run, `start` is that run's and this is the next load's. */
  next_start: string | null;
  later_starts: string[];
  /** Null if it may run at any hour. */
  allowed_hours: Span[] | null;
  /** As in its settings, such as "07:00" and "23:00". */
  hours: [string, string] | null;
  any_hour_until: string | null;
  can_undo: boolean;
  last_start: string | null;
  can_undo_request: boolean;
  /** A later start that was asked for. */
  not_before: string | null;
  length_minutes: number;
  good_from: string | null;
  good_until: string | null;
  cost: number | null;
  worst_cost: number | null;
  saving: number | null;
  habit: Habit;
  entities: Entities<"recommended_start" | "run_state" | "load_ready" | "started">;
}

export type Mode = "serve_house" | "hold" | "charge" | "export" | "store_sun";

export interface Period {
  start: string;
  end: string;
  mode: Mode;
  kw: number;
}

export interface Levels {
  level?: number | null;
  /** The planned level at this time, and a slot later for each further one. */
  levels_from?: string | null;
  levels?: number[];
}

interface Target {
  at: string;
  percent: number;
}

interface BatteryOrCar extends Device, Levels {
  mode: Mode;
  power_kw: number | null;
  level: number | null;
  valid_until: string | null;
  overridden: boolean;
  plugged_in: boolean | null;
  target: Target | null;
  periods: Period[];
  entities: Entities<"planned_mode">;
}

export interface Battery extends BatteryOrCar {
  kind: "battery";
  /** The orders that it can take. */
  modes: Mode[];
}

export interface Car extends BatteryOrCar {
  kind: "car";
  /** For a car that is away by its usual hours. */
  expected_back: string | null;
  /** One that was asked for, beside or in place of the usual ones. */
  own_target: (Target & { is_departure: boolean }) | null;
  limit_percent: number;
  /** Where the household sets the level of a car that has no sensor. */
  level_entity: string | null;
  charge_kw: number;
  /** Its override ends when the target is reached. */
  charges_to_target: boolean;
  /** A target that passed unmet, for which it still charges. */
  overdue: Target | null;
  /** The usual departure that follows an errand. */
  next_usual: Target | null;
}

export interface Switched extends Device, Levels {
  kind: "tank" | "daily_hours";
  state: "heat" | "wait" | "watching" | "resting" | "thermostat" | "run" | "pause" | "unplanned";
  /** The household has asked for it to be on. With no end, that is until the tank is full. */
  asked: boolean;
  asked_until: string | null;
  next_change: string | null;
  periods: Span[];
  temperature?: number | null;
  temperature_unit?: string;
  watched_days?: number;
  days_to_watch?: number;
  last_full?: string | null;
  hours_today?: number;
  hours_per_day?: number;
  windows?: [start: string, end: string][] | null;
  entities: Entities<"state">;
}

export interface View {
  status: "waiting" | "ok" | "partial" | "stale" | "failed";
  troubles: string[];
  currency: string | null;
  planned_at: string | null;
  planning: boolean;
  slot_minutes: number;
  cost: number | null;
  cost_is_guess: boolean;
  /** Less money than this is not mentioned. */
  trifle: number;
  import_limit_kw: number | null;
  co2_kg: number | null;
  co2_weight: number;
  max_price_per_kg?: number | null;
  saved_money: number | null;
  saved_co2_kg: number | null;
  saved_this_month: number;
  this_month_is_estimated: boolean;
  attribution: string[];
  entities: Entities<"cost_or_climate" | "replan" | "pause_control" | "money_saved">;
  /** The entities that this user may not control. */
  locked: string[];
  slots: Slot[];
  appliances: Appliance[];
  batteries: (Battery | Car)[];
  switched: Switched[];
  /** When the panels should send nothing to the grid. */
  export_stops?: Span[];
  away: boolean;
  away_entity: string | null;
  back_home_entity?: string | null;
  unmet: { name: string; cause: string; reason: string; message: Worded | null }[];
}

/** What the card has in place of a view. The integration itself sends only `not_set_up`. */
export interface NoView {
  status: "loading" | "not_set_up";
}

export interface Tradeoff {
  co2_weight: number;
  cost: number;
  co2_kg: number | null;
}

/** The answer to `wattwhen/why`. */
export interface Reason {
  key: string | null;
  values: Record<string, unknown>;
  saving: number | null;
  offer: { action: string; data: object } | null;
}

/** From `wattwhen/savings`. The peak charge, and a device that has been removed, have no name. */
export interface Month {
  month: string;
  devices: { name: string | null; kind: string | null; money: number; estimated: boolean }[];
}

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const at = Date.parse;
