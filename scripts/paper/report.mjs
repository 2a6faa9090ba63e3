// The saved orebodies as a Markdown table, and the range of the gains that they predict.
import { FACTS, sizesOf } from "./misfits.mjs";

const whole = (value) => Math.round(value).toLocaleString("en-US");
const percent = (share, decimals = 1) => `${(100 * share).toFixed(decimals)}%`;

/** The facts that an orebody misses. */
export const missesOf = (measured) =>
  Object.entries(sizesOf(FACTS, measured)).flatMap(([fact, size]) => (Math.abs(size) > 1 ? fact : []));

const cellsOf = (name, measured) => ({
  orebody: name,
  "base P50": whole(measured.base.p50),
  "dynamic P50": whole(measured.dynamic.p50),
  objective: whole(measured.dynamic.objective),
  gain: percent(measured.gain),
  "held out": percent(measured.heldOutGain),
  "base's share of the pit": percent(measured.base.pit / measured.dynamic.pit, 0),
  "fleet from year 6": measured.plain.fleetFrom6.toFixed(1),
  fork: measured.fork ? `year ${measured.fork.year}` : "none",
  misses: missesOf(measured).join(", ") || "none",
});

/** Only orebodies that were not fitted to the dynamic plan's NPV predict a gain. */
export const predicting = (orebodies) => orebodies.filter(({ name, chosen }) => chosen && name !== "replica");

export function reportOf(all) {
  const orebodies = all.filter(({ measured }) => measured).sort((a, b) => a.measured.gain - b.measured.gain);
  const rows = orebodies.flatMap(({ name, measured, paperSearch }) => [
    cellsOf(name === "replica" ? "replica, calibrated" : name, measured),
    ...(paperSearch ? [cellsOf("the same, by the paper's search", paperSearch)] : []),
  ]);
  const heads = Object.keys(rows[0]);
  const table = [heads, heads.map(() => "---"), ...rows.map(Object.values)];
  const gains = predicting(orebodies).map(({ measured }) => percent(measured.gain));
  return [
    ...table.map((cells) => `| ${cells.join(" | ")} |`),
    `\n${gains.length} orebodies predict gains from ${gains[0]} to ${gains.at(-1)}. The paper reports 10.5%.`,
  ].join("\n");
}
