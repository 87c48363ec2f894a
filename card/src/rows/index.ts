import type { Scene } from "../scene";
import { applianceRow } from "./appliance";
import { batteryRow } from "./battery";
import { carRow } from "./car";
import type { Row } from "./row";
import { switchedRow } from "./switched";

export function rowsOf(scene: Scene): Row[] {
  const { appliances, batteries, switched } = scene.view;
  return [
    ...appliances.map((each) => applianceRow(scene, each)),
    ...batteries.map((each) =>
      each.kind === "car" ? carRow(scene, each) : batteryRow(scene, each),
    ),
    ...switched.map((each) => switchedRow(scene, each)),
  ];
}
