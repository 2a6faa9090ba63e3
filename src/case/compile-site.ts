/** Compiles one mine or location: its formulas and its targets. */

import { InputError } from "../core/errors";
import { type Attribute, type Site, type Target, TONNES } from "../core/model/complex";
import { checkUnique, indexOfName } from "./check";
import { dependencyOrder } from "./flowsheet";
import { degreeOf, slotsOf } from "./formula-shape";
import { openingStockOf } from "./opening-stock";
import { parseFormula } from "./parse-formula";
import type { CaseSpec, MineSpec } from "./schema";

export type SiteSpec = CaseSpec["locations"][number] | MineSpec;

export const periodCount = ({ periods }: CaseSpec): number =>
  typeof periods === "number" ? periods : periods.length;

/** One value for each period, from one for all or a list. */
export function perPeriod(spec: CaseSpec, given: number | number[], field: string): number[] {
  const count = periodCount(spec);
  if (typeof given === "number") return new Array<number>(count).fill(given);
  if (given.length === count) return given;
  throw new InputError(`There are ${given.length} values for ${count} periods. Give one for each.`, {
    field,
  });
}

/** The attribute that a whole-life target adds to its site. */
const toDate = (attribute: string): string => `${attribute}ToDate`;

/** Parses the formulas of a mine or location. */
export function compileSite(spec: CaseSpec, given: SiteSpec, primaries: string[], field: string): Site {
  const location = "kind" in given ? given : undefined;
  const texts = [
    ...Object.entries(given.attributes).map(([name, text]) => ({
      name,
      text,
      field: `${field}.attributes.${name}`,
    })),
    { name: "revenue", text: given.revenue, field: `${field}.revenue` },
    { name: "cost", text: given.cost, field: `${field}.cost` },
  ];
  const known = [...primaries, "years", ...Object.keys(spec.prices)];
  if (location?.kind === "stockpile") known.push("received", "reclaimed");
  const slotNames = [...known, ...texts.map(({ name }) => name)];
  checkUnique(
    [...slotNames, ...Object.keys(spec.constants), "targetPenalty"],
    "attributes, prices, constants and built-in names",
    `${field}.attributes`,
  );

  const scope = { slots: slotNames, constants: spec.constants, curves: spec.curves };
  const attributes = texts.map(
    ({ text, field }, index): Attribute => ({
      slot: known.length + index,
      formula: parseFormula(text, scope, field),
      field,
    }),
  );
  const needs = attributes.map(({ formula }) =>
    slotsOf(formula)
      .map((slot) => slot - known.length)
      .filter((index) => index >= 0),
  );
  const order = dependencyOrder(needs, (cycle) => {
    const loop = cycle.map((index) => texts[index].name).join(" -> ");
    throw new InputError(`Formulas need each other in a cycle: ${loop}. Break the cycle.`, texts[cycle[0]]);
  });
  if (location?.closingValue !== undefined && location.kind !== "stockpile")
    throw new InputError(
      `"${given.name}" is a ${location.kind}, and has no stock to price. Remove closingValue.`,
      {
        field: `${field}.closingValue`,
      },
    );
  const totals = given.targets.filter(({ wholeLife }) => wholeLife).map(({ attribute }) => toDate(attribute));
  checkUnique([...slotNames, ...totals], "attributes and whole-life totals", `${field}.targets`);
  const output = new Map(Object.entries(location?.output ?? {}));
  for (const name of output.keys()) indexOfName(primaries, name, "primary attribute", `${field}.output`);
  return {
    name: given.name,
    kind: location?.kind ?? "mine",
    accepts: location?.accepts ?? [],
    slotNames: [...slotNames, ...totals],
    attributes: order.map((index) => attributes[index]),
    revenueSlot: slotNames.length - 2,
    costSlot: slotNames.length - 1,
    output: primaries.map((name) => parseFormula(output.get(name) ?? name, scope, `${field}.output.${name}`)),
    feedMeasure: TONNES,
    capacity: -1,
    overflowTo: [],
    hardLimits: [],
    openingStock: location
      ? openingStockOf(spec, location, primaries, `${field}.openingStock`)
      : primaries.map(() => 0),
    ...(location?.closingValue !== undefined && {
      closingValue: parseFormula(location.closingValue, scope, `${field}.closingValue`),
    }),
  };
}

/** The degree of every slot of a site, when the named slots have degree 1. */
function degreesWith(site: Site, growing: string[]): number[] {
  const degrees = site.slotNames.map((name): number => (growing.includes(name) ? 1 : 0));
  for (const { slot, formula } of site.attributes) degrees[slot] = degreeOf(formula, degrees);
  return degrees;
}

/** Resolves a site's targets, and works out from their formulas which are flows, stocks and grades. */
export function compileTargets(
  spec: CaseSpec,
  given: SiteSpec,
  site: Site,
  index: number,
  primaries: string[],
  field: string,
): Target[] {
  const overflows = "kind" in given && given.overflowTo !== undefined;
  const pileFlows = site.kind === "stockpile" ? ["received", "reclaimed"] : [];
  const withFeed = degreesWith(site, [...primaries, ...pileFlows, "years"]);
  const withTime = site.kind === "stockpile" ? degreesWith(site, [...pileFlows, "years"]) : withFeed;
  checkUnique(
    given.targets.map(({ attribute, wholeLife }) => (wholeLife ? toDate(attribute) : attribute)),
    "targets (one target takes both min and max)",
    `${field}.targets`,
  );
  return given.targets.map((target, position) => {
    const place = { field: `${field}.targets[${position}]` };
    const named = site.slotNames.slice(0, site.costSlot + 1);
    const source = indexOfName(named, target.attribute, "attribute", `${place.field}.attribute`);
    const { wholeLife: isWholeLife = false } = target;
    // A degree is usually 0 or 1, but a root or a power can give a fraction, which goes to the nearer.
    const [isFlow, isRatio] = [withTime[source] > 0.5, withFeed[source] <= 0.5];
    const isHard = overflows && target.max !== undefined && !isRatio;
    if (isWholeLife && !isFlow)
      throw new InputError(
        `"${target.attribute}" is a stock or a ratio, which does not add up over the life. Name a flow, or remove wholeLife.`,
        place,
      );
    if (isWholeLife && Array.isArray(target.min))
      throw new InputError("A whole-life min is judged once, at the end. Give one number.", place);
    if (target.min === undefined && target.max === undefined)
      throw new InputError("The target has no limit. Add min or max.", place);
    for (const [limit, cost] of [
      ["min", "shortageCost"],
      ["max", "surplusCost"],
    ] as const)
      if ((target[limit] === undefined) !== (target[cost] === undefined) && !(isHard && limit === "max"))
        throw new InputError(
          `This limit is soft, so ${limit} and ${cost} go together. Give both or neither.`,
          place,
        );
    const lower = perPeriod(spec, target.min ?? Number.NEGATIVE_INFINITY, `${place.field}.min`);
    if (isWholeLife) lower.fill(Number.NEGATIVE_INFINITY, 0, -1);
    const upper = perPeriod(spec, target.max ?? Number.POSITIVE_INFINITY, `${place.field}.max`);
    if (lower.some((limit, period) => limit > upper[period]))
      throw new InputError("min is above max. Swap them.", place);
    const { shortageCost = 0, surplusCost = 0 } = target;
    return {
      site: index,
      slot: isWholeLife ? site.slotNames.indexOf(toDate(target.attribute)) : source,
      isWholeLife,
      source,
      isHard,
      lower,
      upper,
      shortageCost,
      // No flow passes a hard limit, but a limit can fall below a stock.
      surplusCost: isHard && isFlow ? 0 : surplusCost,
      isRate: isFlow && !isWholeLife,
      isRatio,
    };
  });
}
