import { WattwhenCard } from "./card";
import type { Hass } from "./hass";
import { WattwhenPanel } from "./panel";
import { wordsOfPage } from "./words";

const TYPE = "wattwhen-card";

declare global {
  interface Window {
    customCards?: object[];
  }
}

if (!customElements.get(TYPE)) {
  customElements.define(TYPE, WattwhenCard);
  customElements.define("wattwhen-panel", WattwhenPanel);
  window.customCards ??= [];
  window.customCards.push({
    type: TYPE,
    name: "Wattwhen",
    preview: true,
    // The user's language is not known yet.
    get description() {
      return wordsOfPage().description;
    },
    getEntitySuggestion: ({ entities }: Hass, entity: string) =>
      entities[entity]?.platform === "wattwhen" ? { config: { type: `custom:${TYPE}` } } : null,
  });
}
