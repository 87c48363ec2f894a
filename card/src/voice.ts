/** Words, amounts and times as this user writes them. */

import { Clock } from "./clock";
import type { Locale } from "./hass";
import { fill, isTranslated, type Values, type Word, type Words, wordsOf } from "./words";

const NO_BREAK = "\u00a0";
// A language that writes numbers in each of the formats that a profile offers.
const NUMBER_LANGUAGES: Record<string, string | undefined> = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  space_comma: "fr",
  quote_decimal: "de-CH",
  none: "en-US",
  system: undefined,
};

export class Voice {
  readonly language: string;
  readonly clock: Clock;
  private readonly words: Words;
  private readonly numberFormats = new Map<number, Intl.NumberFormat>();
  private readonly moneyPattern: string;
  private readonly relative: Intl.RelativeTimeFormat;

  constructor(
    private readonly locale: Locale,
    serverZone: string,
    currency: string | null,
  ) {
    this.language = isTranslated(locale.language) ? locale.language : "en";
    this.words = wordsOf(this.language);
    this.clock = new Clock(locale, serverZone, this.language);
    this.moneyPattern = moneyPattern(this.language, currency ?? "");
    this.relative = new Intl.RelativeTimeFormat(this.language, { numeric: "auto" });
  }

  say(key: Word, values: Values = {}): string {
    return fill(this.words[key], values);
  }

  number(value: number, decimals: number): string {
    let format = this.numberFormats.get(decimals);
    if (!format) {
      const { number_format: name, language } = this.locale;
      format = new Intl.NumberFormat(name in NUMBER_LANGUAGES ? NUMBER_LANGUAGES[name] : language, {
        minimumFractionDigits: decimals,
        maximumFractionDigits: decimals,
        useGrouping: name !== "none",
      });
      this.numberFormats.set(decimals, format);
    }
    const digits = format.format(Math.abs(value));
    return isBelowZero(value, decimals) ? `−${digits}` : digits;
  }

  amount(value: number, decimals: number, unit: string): string {
    return this.number(value, decimals) + NO_BREAK + unit;
  }

  money(value: number, decimals = 2): string {
    const text = fill(this.moneyPattern, { amount: this.number(Math.abs(value), decimals) });
    return isBelowZero(value, decimals) ? `−${text}` : text;
  }

  percent(value: number): string {
    return this.amount(value, 0, "%");
  }

  duration(minutes: number): string {
    const whole = Math.round(minutes);
    const hours = whole >= 60 && this.say("hours", { count: Math.floor(whole / 60) });
    const rest = (whole % 60 > 0 || !hours) && this.say("minutes", { count: whole % 60 });
    return [hours, rest].filter(Boolean).join(" ").replaceAll(" ", NO_BREAK);
  }

  /** "today", "tomorrow" or "Wednesday". */
  day(time: number, now: number): string {
    const days = this.daysAhead(time, now);
    return Math.abs(days) > 1
      ? this.clock.weekday(time, "long")
      : this.relative.format(days, "day");
  }

  /** "at 13:15" or "tomorrow at 02:00". */
  when(time: number, now: number): string {
    const values = { day: this.day(time, now), time: this.clock.time(time) };
    const text = this.say(this.daysAhead(time, now) ? "day_at" : "at", values);
    return text.replace(` ${values.time}`, NO_BREAK + values.time);
  }

  /** "13:15", or "Tue 02:00" on another day than that of `since`. */
  moment(time: number, since: number): string {
    const day = this.daysAhead(time, since) ? this.clock.weekday(time, "short") + NO_BREAK : "";
    return day + this.clock.time(time);
  }

  /** "Tue 02:00–04:30". */
  span(start: number, end: number, now: number): string {
    return `${this.moment(start, now)}–${this.moment(end, start)}`;
  }

  /** The values of a reason or a warning, to fill its gaps with. */
  inWords(values: Record<string, unknown>, now: number): Values {
    const word = (name: string, value: unknown): string => {
      if (typeof value === "number") {
        if (name === "minutes") return this.duration(value);
        return name === "percent" ? this.percent(value) : this.number(value, value % 1 ? 1 : 0);
      }
      const text = String(value);
      if (name === "name") return text;
      if (/^\d{4}-\d\d-\d\dT/.test(text)) return this.moment(Date.parse(text), now);
      return /^\d\d:\d\d$/.test(text) ? this.clock.timeOfDay(text) : text;
    };
    return Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, word(name, value)]),
    );
  }

  private daysAhead(time: number, now: number): number {
    return this.clock.wall(time).day - this.clock.wall(now).day;
  }
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Whether it is still negative once it is rounded. */
export function isBelowZero(value: number, decimals: number): boolean {
  return Number(value.toFixed(decimals)) < 0;
}

/** Where the currency's sign stands: "€{amount}" or "{amount} kr". */
function moneyPattern(language: string, currency: string): string {
  const after = (sign: string) => `{amount}${NO_BREAK}${sign}`.trim();
  if (!/^[A-Z]{3}$/.test(currency)) return after(currency);
  const style = { style: "currency", currency, currencyDisplay: "narrowSymbol" } as const;
  const parts = new Intl.NumberFormat(language, {
    ...style,
    maximumFractionDigits: 0,
  }).formatToParts(1);
  const sign = parts.find(({ type }) => type === "currency")?.value ?? currency;
  // Intl puts "kr" first in English, which nobody who pays in it does.
  if (/^\p{Ll}/u.test(sign)) return after(sign);
  return parts.map(({ type, value }) => (type === "integer" ? "{amount}" : value)).join("");
}
