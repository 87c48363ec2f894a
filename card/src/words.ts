import da from "./words/da.json";
import de from "./words/de.json";
import en from "./words/en.json";
import fi from "./words/fi.json";
import nb from "./words/nb.json";
import nl from "./words/nl.json";
import sv from "./words/sv.json";

export type Words = typeof en;
export type Word = keyof Words;
export type Values = Record<string, string | number>;

const LANGUAGES: Record<string, Words> = { da, de, en, fi, nb, nl, sv };

export function isTranslated(language: string): boolean {
  return baseLanguage(language) in LANGUAGES;
}

export function wordsOf(language: string): Words {
  return LANGUAGES[baseLanguage(language)] ?? en;
}

/** For the hooks that Home Assistant calls without telling the user's language. */
export function wordsOfPage(): Words {
  return wordsOf(document.documentElement.lang);
}

export function isWord(key: string): key is Word {
  return key in en;
}

/** The typical programmes come with English names for their phases. Other names are the user's. */
export function phaseWord(name: string): Word | undefined {
  const keys = Object.keys(en).filter(isWord);
  return keys.find((key) => key.startsWith("phase_") && en[key] === name);
}

export function fill(text: string, values: Values): string {
  return text.replace(/{(\w+)}/g, (_, name: string) => String(values[name]));
}

/** Without its region. Readers of Nynorsk are better served by Bokmål than by English. */
export function baseLanguage(language: string): string {
  return language.replace(/-.*/, "").replace(/^nn$/, "nb");
}
