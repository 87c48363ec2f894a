/** The integration's own texts, in this user's language, which need not be the home's. */

import type { Scene } from "./scene";
import { at, type Worded } from "./view";
import { baseLanguage, fill } from "./words";

export function text({ lookUp, voice }: Scene, path: string): string | undefined {
  const { value } = lookUp<{ resources: Record<string, string> }>({
    type: "frontend/get_translations",
    language: baseLanguage(voice.language),
    category: path.split(".")[0],
    integration: ["wattwhen"],
  });
  return value?.resources[`component.wattwhen.${path}`];
}

/** A warning or an error. Until its wording has come, it stands in the home's language. */
export function message(scene: Scene, { key, values = {} }: Worded, asSent: string): string {
  const { voice, now } = scene;
  const wording = text(scene, `exceptions.${key}.message`);
  if (!wording) return asSent;
  const gaps = voice.inWords(values, now);
  if (typeof values.at === "string") {
    const time = at(values.at);
    gaps.day = voice.clock.weekday(time, "long");
    gaps.time = wording.includes("{day}") ? voice.clock.time(time) : voice.moment(time, now);
  }
  const isWhole = [...wording.matchAll(/{(\w+)}/g)].every(([, name = ""]) => name in gaps);
  return isWhole ? fill(wording, gaps) : asSent;
}
