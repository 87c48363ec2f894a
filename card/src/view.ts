/** The plan as `wattwhen/subscribe_plan` sends it. Times are ISO 8601. */

type Entities<Key extends string> = Record<Key, string | null>;

export interface Slot {
  start: string;
  price: number;
  estimated: boolean;
  co2: number | null;
  solar_kw: number | null;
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
  entity: string | null;
}

export interface Appliance {
  id: string;
  name: string;
  kind: "dishwasher" | "washer" | "dryer" | "other";
  state: "idle" | "scheduled" | "due" | "running";
  ready: boolean;
  always_ready: boolean;
  paused: boolean;
  /** The message is in Home Assistant's language. */
  warning: { key: string; message: string } | null;
  ready_by: string | null;
  earliest_finish: string;
  start: string | null;
  end: string | null;
  phases: Phase[];
  /** During a run, `start` is that run's and this is the next load's. */
  next_start: string | null;
  later_starts: string[];
  /** Null if it may run at any hour. */
  allowed_hours: { start: string; end: string }[] | null;
  any_hour_until: string | null;
  can_undo: boolean;
  good_from: string | null;
  good_until: string | null;
  cost: number | null;
  worst_cost: number | null;
  saving: number | null;
  habit: Habit;
  control?: Control;
  entities: Entities<"recommended_start" | "run_state" | "load_ready" | "started">;
}

export type Mode = "serve_house" | "hold" | "charge" | "export" | "store_sun";

export interface Period {
  start: string;
  end: string;
  mode: Mode;
  kw: number;
}

export interface Battery {
  id: string;
  name: string;
  kind: "battery" | "car";
  mode: Mode;
  power_kw: number | null;
  level: number | null;
  valid_until: string | null;
  overridden: boolean;
  plugged_in: boolean | null;
  /** For a car that is away by its usual hours. */
  expected_back?: string | null;
  target: { at: string; percent: number } | null;
  periods: Period[];
  /** The planned level at this time, and a slot later for each further one. */
  levels_from: string | null;
  levels: number[];
  control?: Control;
  entities: Entities<"planned_mode">;
}

export interface View {
  status: "waiting" | "ok" | "partial" | "stale" | "failed";
  troubles: string[];
  currency: string | null;
  planned_at: string | null;
  slot_minutes: number;
  cost: number | null;
  co2_kg: number | null;
  co2_weight: number;
  max_price_per_kg?: number | null;
  saved_money: number | null;
  saved_co2_kg: number | null;
  attribution: string[];
  entities: Entities<"cost_or_climate" | "replan">;
  slots: Slot[];
  appliances: Appliance[];
  batteries: Battery[];
  /** When the panels should send nothing to the grid. */
  export_stops?: { start: string; end: string }[];
  away: boolean;
  away_entity: string | null;
  unmet: { name: string; cause: string; reason: string }[];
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

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const at = Date.parse;
