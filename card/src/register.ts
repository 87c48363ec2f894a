import { WattwhenCard } from "./card";
import { wordsOfPage } from "./words";

const TYPE = "wattwhen-card";

declare global {
  interface Window {
    customCards?: object[];
  }
}

if (!customElements.get(TYPE)) {
  customElements.define(TYPE, WattwhenCard);
  window.customCards ??= [];
  window.customCards.push({
    type: TYPE,
    name: "Wattwhen",
    preview: true,
    // The user's language is not known yet.
    get description() {
      return wordsOfPage().description;
    },
  });
}
