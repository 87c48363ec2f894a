/** The timeline's one time axis. */

import type { Clock } from "./clock";
import { at, HOUR, MINUTE, type Slot, type View } from "./view";

const USUAL_HOURS = 24;

export interface Tick {
  time: number;
  /** Narrow cards leave the minor ones out. */
  rank: "midnight" | "major" | "minor";
}

export class Scale {
  readonly start: number;
  readonly end: number;
  readonly step: number;
  /** The slots on show. */
  readonly slots: Slot[];
  readonly ticks: Tick[];

  constructor(view: View, hours: number | undefined, now: number, clock: Clock) {
    this.step = view.slot_minutes * MINUTE;
    // An old plan is shown from now on, or whole once it has run out.
    const current = view.slots.findIndex(({ start }) => at(start) + this.step > now);
    const ahead = view.slots.slice(Math.max(current, 0));
    const [first] = ahead;
    this.start = first ? at(first.start) : now;
    const wanted = hours ? this.start + hours * HOUR : endOfInterest(view, this.start);
    this.slots = ahead.filter(({ start }) => at(start) < wanted);
    this.end = this.start + this.slots.length * this.step;
    this.ticks = this.findTicks(clock);
  }

  /** How far across the timeline a time is, in percent. */
  x(time: number): number {
    const share = (time - this.start) / (this.end - this.start);
    return Math.round(1e5 * Math.min(Math.max(share, 0), 1)) / 1e3;
  }

  /** The left edge of one of the slots on show. */
  edge(index: number): number {
    return this.x(this.start + index * this.step);
  }

  /** The style that lays an element over a stretch of time. */
  across(start: number, end: number): { left: string; width: string } {
    return { left: `${this.x(start)}%`, width: `${this.x(end) - this.x(start)}%` };
  }

  shows(start: number, end = start): boolean {
    return end >= this.start && start <= this.end;
  }

  private findTicks(clock: Clock): Tick[] {
    const hours = (this.end - this.start) / HOUR;
    const major = hours <= 13 ? 2 : hours <= 27 ? 4 : 6;
    const ticks: Tick[] = [];
    let previous: number | undefined;
    for (const time of clock.wholeHours(this.start, Math.ceil(hours))) {
      const { hour, minute } = clock.wall(time);
      if (time >= this.end || minute || hour % (major / 2) || hour === previous) continue;
      ticks.push({ time, rank: hour === 0 ? "midnight" : hour % major ? "minor" : "major" });
      previous = hour;
    }
    return ticks;
  }
}

/** A day ahead, or as far as it takes to show every run. */
function endOfInterest(view: View, start: number): number {
  const ends = view.appliances.flatMap(({ end }) => (end ? [at(end) + HOUR] : []));
  return Math.max(start + USUAL_HOURS * HOUR, ...ends);
}
