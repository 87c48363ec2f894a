/** What each device has saved or lost, month by month, and against what. */

import { html, nothing } from "lit";
import type { Scene } from "../scene";
import type { Month } from "../view";
import { capitalised, isBelowZero } from "../voice";
import { isWord } from "../words";
import { moreInfo } from "./buttons";
import { facts, fold } from "./fold";

const MONTHS_SHOWN = 12;

export function savings(scene: Scene) {
  const { view, voice } = scene;
  return fold(scene, {
    key: "savings",
    icon: "mdi:piggy-bank-outline",
    name: voice.say("savings"),
    summary: voice.say("this_month", {
      what: outcome(scene, view.saved_this_month, view.this_month_is_estimated),
    }),
    content: () => content(scene),
  });
}

function content(scene: Scene) {
  const { view, voice, lookUp } = scene;
  const { saved_money, saved_co2_kg, entities } = view;
  const { value, state } = lookUp<{ months: Month[] }>(
    { type: "wattwhen/savings" },
    `${saved_money}`,
  );
  if (!value)
    return html`<p class="hint">${voice.say(state === "failed" ? "no_answer" : "working")}</p>`;
  const total = [
    outcome(scene, saved_money ?? 0, value.months.some(isEstimated)),
    saved_co2_kg && voice.amount(saved_co2_kg, 1, "kg\u00a0CO₂"),
  ];
  return html`
    ${value.months.slice(0, MONTHS_SHOWN).map((each) => month(scene, each))}
    ${value.months.length ? nothing : html`<p class="hint">${voice.say("no_savings")}</p>`}
    ${facts("facts", [[voice.say("saved"), saved_money && total.filter(Boolean).join(" · ")]])}
    ${moreInfo(entities.money_saved, voice.say("history"))}
  `;
}

function month(scene: Scene, { month, devices }: Month) {
  const { voice } = scene;
  const sum = devices.reduce((total, { money }) => total + money, 0);
  const rows = devices.map(({ name, kind, money, estimated }) => {
    const baseline = `baseline_${kind}`;
    return [
      html`<bdi>${name ?? voice.say(kind === "peak_charge" ? kind : "removed_device")}</bdi>
        <small>${isWord(baseline) ? voice.say(baseline) : nothing}</small>`,
      html`<span class=${isLoss(money) ? "loss" : ""}>${outcome(scene, money)}</span>
        <small>${estimated ? voice.say("estimated") : nothing}</small>`,
    ] as const;
  });
  return html`
    <div class="month">
      <p><b>${capitalised(voice.clock.month(month))}</b><b>${outcome(scene, sum, isEstimated({ month, devices }))}</b></p>
      ${facts("facts", rows)}
    </div>
  `;
}

function isEstimated({ devices }: Month): boolean {
  return devices.some(({ estimated }) => estimated);
}

function isLoss(money: number): boolean {
  return isBelowZero(money, 2);
}

function outcome({ voice }: Scene, money: number, estimated = false): string {
  const amount = (estimated ? "≈\u00a0" : "") + voice.money(Math.abs(money));
  return voice.say(isLoss(money) ? "money_lost" : "money_saved", { money: amount });
}
