/** Checks, from a plan's ledger rows alone, that nothing is made or lost and that no hard limit is passed. */
import { sum } from "./dice.mjs";

/** Locations that only a concentrate can reach, in the random cases. What they get has been counted at the mill. */
const DOWNSTREAM = ["smelter", "port", "shed"];

export function imbalances({ spec, complex }, evaluation) {
  const rows = new Map(
    evaluation
      .ledger()
      .map((row) => [[row.realization, row.period, row.location, row.attribute].join(), row.value]),
  );
  const faults = [];
  for (const { realization } of evaluation.realizations)
    for (let period = 1; period <= complex.periods.length; period++) {
      const at = (name, attribute, when = period) => rows.get([realization, when, name, attribute].join());
      const gain = ({ name, kind }, primary, index) => {
        const opening = complex.sites.find((site) => site.name === name).openingStock[index];
        return at(name, primary) - (kind === "stockpile" ? (at(name, primary, period - 1) ?? opening) : 0);
      };
      const check = (what, sent, found) => {
        if (!(Math.abs(sent - found) < 1e-5))
          faults.push(`${what}, period ${period}: ${sent} against ${found}`);
      };
      const [after, first] = [true, false].map((is) =>
        spec.locations.filter(({ name }) => DOWNSTREAM.includes(name) === is),
      );
      complex.primaries.forEach((primary, index) => {
        const total = (sites) => sum(sites.map((site) => gain(site, primary, index)));
        check(primary, total(spec.mines), total(first));
        const perMetal = { tonnes: 4, cu: 1 }[primary] ?? 0;
        if (after.length > 0)
          check(`${primary} of concentrate`, perMetal * at("mill", "metal"), total(after));
      });
    }
  for (const { name, targets, overflowTo } of spec.locations)
    for (const { attribute, wholeLife } of overflowTo
      ? targets.filter((t) => !/grade/i.test(t.attribute))
      : [])
      for (const { period, p90, max } of evaluation.riskProfile(
        name,
        wholeLife ? `${attribute}ToDate` : attribute,
      ))
        if (max !== null && p90 > max * (1 + 1e-12))
          faults.push(`${attribute} at ${name}, period ${period}: ${p90} over ${max}`);
  return faults;
}
