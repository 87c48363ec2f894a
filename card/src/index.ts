// Home Assistant replaces `customElements` and `HTMLElement` as it boots, and this module may run
// first. So neither Lit nor the card is evaluated until the app's own element exists.
customElements.whenDefined("home-assistant").then(() => import("./register"));
