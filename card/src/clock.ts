/** Times of day, in the time zone and clock format of the user's profile. */

import type { Locale } from "./hass";
import { at, HOUR, MINUTE } from "./view";

export interface WallTime {
  /** Whole days since 1970, by the calendar on the wall. */
  day: number;
  hour: number;
  minute: number;
}

type Style = Intl.DateTimeFormatOptions;

export class Clock {
  private readonly wallFormat: Intl.DateTimeFormat;
  private readonly formats: Record<
    "time" | "zoned" | "hour" | "short" | "long" | "ofDay" | "month",
    Intl.DateTimeFormat
  >;

  /** `language` is that of the card's words, which names of days must match. */
  constructor(locale: Locale, serverZone: string, language: string) {
    const timeZone = locale.time_zone === "local" ? undefined : serverZone;
    const format = (style: Style) => new Intl.DateTimeFormat(language, { timeZone, ...style });
    const twelve = usesTwelveHours(locale);
    const hour: Style = twelve
      ? { hour: "numeric", hourCycle: "h12" }
      : { hour: "2-digit", hourCycle: "h23" };
    const time: Style = { ...hour, minute: "2-digit" };
    this.formats = {
      time: format(time),
      zoned: format({ ...time, timeZoneName: "short" }),
      hour: format(twelve ? hour : time),
      short: format({ weekday: "short" }),
      long: format({ weekday: "long" }),
      ofDay: format({ ...time, timeZone: "UTC" }),
      month: format({ month: "long", year: "numeric", timeZone: "UTC" }),
    };
    this.wallFormat = new Intl.DateTimeFormat("en-US", {
      timeZone,
      dateStyle: "short",
      timeStyle: "short",
      hourCycle: "h23",
    });
  }

  wall(time: number): WallTime {
    const parts = this.wallFormat.formatToParts(time);
    const part = (type: string) => Number(parts.find((each) => each.type === type)?.value);
    const day = Date.UTC(2000 + part("year"), part("month") - 1, part("day")) / (24 * HOUR);
    return { day, hour: part("hour"), minute: part("minute") };
  }

  /** A time that comes twice, on the night when the clocks go back, names its zone. */
  time(time: number): string {
    const { time: plain, zoned } = this.formats;
    const text = plain.format(time);
    const twice = [time - HOUR, time + HOUR].some((other) => plain.format(other) === text);
    return (twice ? zoned.format(time) : text).replace(/\s/g, "\u00a0");
  }

  /** A time in the settings, such as "07:00", in the profile's format. */
  timeOfDay(text: string): string {
    return this.formats.ofDay.format(at(`2000-01-01T${text}Z`)).replace(/\s/g, "\u00a0");
  }

  /** The name of a month such as "2026-10". */
  month(text: string): string {
    return this.formats.month.format(at(text));
  }

  /** The whole hours on the wall from a time on. In some zones those are not UTC's. */
  wholeHours(from: number, count: number): number[] {
    const minute = Math.ceil(from / MINUTE) * MINUTE;
    const first = minute + ((60 - this.wall(minute).minute) % 60) * MINUTE;
    return Array.from({ length: count }, (_, n) => first + n * HOUR);
  }

  hour(time: number): string {
    return this.formats.hour.format(time);
  }

  weekday(time: number, length: "short" | "long"): string {
    return this.formats[length].format(time);
  }
}

function usesTwelveHours({ time_format, language }: Locale): boolean {
  if (time_format === "12" || time_format === "24") return time_format === "12";
  const format = new Intl.DateTimeFormat(time_format === "system" ? undefined : language, {
    hour: "numeric",
  });
  return format.resolvedOptions().hour12 === true;
}
