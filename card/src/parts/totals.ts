import type { Scene } from "../scene";
import { facts } from "./lane";

/** The whole home's bill and CO₂ over the plan's horizon, and what past runs have saved. */
export function totals({ view, voice }: Scene) {
  const { cost, co2_kg, saved_money, saved_co2_kg } = view;
  const time = voice.duration(view.slots.length * view.slot_minutes);
  const saved = [
    saved_money && voice.money(saved_money),
    saved_co2_kg && voice.amount(saved_co2_kg, 1, "kg\u00a0CO₂"),
  ];
  return facts("totals", [
    [voice.say("bill_ahead", { time }), cost !== null && voice.money(cost)],
    [voice.say("co2_ahead", { time }), co2_kg !== null && voice.amount(co2_kg, 1, "kg")],
    [voice.say("saved"), saved.filter(Boolean).join(" · ")],
  ]);
}
