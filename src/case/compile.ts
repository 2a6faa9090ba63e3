/** Turns a checked case into the core's `Complex`. */

import { InputError } from "../core/errors";
import { sum } from "../core/math/lists";
import {
  type Complex,
  type Investment,
  type Mode,
  type Period,
  type Site,
  type Target,
  TIME_TOLERANCE,
} from "../core/model/complex";
import { checkUnique, indexOfName } from "./check";
import { compileSite, compileTargets, type SiteSpec } from "./compile-site";
import { dilutionOf } from "./dilution";
import { campaignsOf } from "./drilling";
import type { Finance } from "./finance";
import { orderLocations } from "./flowsheet";
import { hardLimitsOf, outletsOf, stepsOf } from "./overflow";
import { FUNCTIONS } from "./parse-formula";
import { periodsOf } from "./periods";
import type { CaseSpec } from "./schema";

type FinanceSpec = NonNullable<CaseSpec["finance"]>;

/** Finds sites and their targets by the names that a case uses. */
class Directory {
  constructor(
    readonly sites: Site[],
    readonly targets: Target[],
  ) {}

  site(name: string, field: string): number {
    return indexOfName(this.sites, name, "mine or location", field);
  }

  target(site: number, attribute: string, field: string): number {
    const siteTargets = this.targets.filter((target) => target.site === site);
    const names = siteTargets.map((target) => this.sites[site].slotNames[target.slot]);
    return this.targets.indexOf(
      siteTargets[indexOfName(names, attribute, `target at "${this.sites[site].name}" on`, field)],
    );
  }
}

function compileMode(given: CaseSpec["modes"][number], field: string, directory: Directory): Mode {
  const mode: Mode = {
    name: given.name,
    site: directory.site(given.location, `${field}.location`),
    attributeEffects: [],
    limitEffects: [],
  };
  given.effects.forEach(({ location = given.location, attribute, limit, factor }, index) => {
    const place = `${field}.effects[${index}]`;
    const site = directory.site(location, `${place}.location`);
    if (limit !== undefined && attribute === undefined) {
      const target = directory.target(site, limit, `${place}.limit`);
      if (directory.targets[target].isWholeLife)
        throw new InputError(
          "A mode lasts a period, so it cannot scale a whole-life limit. Use an investment.",
          {
            field: `${place}.limit`,
          },
        );
      mode.limitEffects.push({ target, factor });
    } else if (attribute !== undefined && limit === undefined) {
      const { attributes, slotNames } = directory.sites[site];
      const names = attributes.map(({ slot }) => slotNames[slot]);
      const { slot } =
        attributes[indexOfName(names, attribute, "hereditary attribute", `${place}.attribute`)];
      mode.attributeEffects.push({ site, slot, factor });
    } else
      throw new InputError("An effect scales an attribute or a limit. Give exactly one of them.", {
        field: place,
      });
  });
  return mode;
}

function compileInvestment(
  given: CaseSpec["investments"][number],
  field: string,
  directory: Directory,
  periods: Period[],
): Investment {
  if (given.minUnits > given.maxUnits)
    throw new InputError("minUnits is above maxUnits. Raise maxUnits.", { field });
  const initial = given.initial ?? { units: 0, life: 0 };
  const adds = given.adds.map(({ location, limit, amount }, index) => {
    const site = directory.site(location, `${field}.adds[${index}].location`);
    return { target: directory.target(site, limit, `${field}.adds[${index}].limit`), amount };
  });
  const { bought = [], ...rest } = given;
  const baseUnits = given.baseUnits ?? initial.units + sum(bought.map(({ units }) => units));
  if (bought.length === 0) return { ...rest, adds, initial, baseUnits };
  const earlier = bought.map(({ units, yearsAgo }) => ({ units, time: -yearsAgo }));
  const next = Math.max(...earlier.map(({ time }) => time)) + given.periodicity;
  // A branching investment is bought once, so there is nothing left to fork on.
  const firstPeriod = periods.filter(({ start }) => given.branching || start < next - TIME_TOLERANCE).length;
  return { ...rest, adds, initial, baseUnits, earlier, firstPeriod, branching: false };
}

function compileOpening({ opening = {}, tax }: FinanceSpec, usualYears: number): Finance["opening"] {
  const { undepreciated = 0, years, losses = 0 } = opening;
  if (years !== undefined && (Array.isArray(undepreciated) || opening.undepreciated === undefined))
    throw new InputError(
      'These are the years of one "undepreciated" amount. Give one amount, or remove them.',
      {
        field: "finance.opening.years",
      },
    );
  const assets = Array.isArray(undepreciated)
    ? undepreciated
    : [{ amount: undepreciated, years: years ?? usualYears }];
  if (!tax && (losses > 0 || assets.some(({ amount }) => amount > 0)))
    throw new InputError(
      'Allowances and losses only save tax, and the case has none. Add "tax", or remove them.',
      {
        field: "finance.opening",
      },
    );
  return { assets, losses };
}

function compileFinance({ mines }: CaseSpec, given: FinanceSpec, years: number): Finance {
  const { capital = 0, fixedCost = 0, idleCost = fixedCost, restartCost = 0, closureCost = 0, tax } = given;
  const depreciationYears = tax?.depreciationYears ?? years;
  return {
    capital,
    fixedCost,
    idleCost,
    restartCost,
    closureCost,
    taxRate: tax?.rate ?? 0,
    depreciationYears,
    opening: compileOpening(given, depreciationYears),
    leastLife: Number(given.opening !== undefined || mines.some(({ minedOut }) => minedOut !== undefined)),
  };
}

function checkCurves({ curves }: CaseSpec): void {
  checkUnique([...FUNCTIONS, ...Object.keys(curves)], "curves and built-in functions", "curves");
  for (const [name, points] of Object.entries(curves)) {
    const point = points.findIndex(([x], index) => index > 0 && x <= points[index - 1][0]);
    if (point >= 0)
      throw new InputError("A curve's x values must rise. Sort its points.", {
        field: `curves.${name}[${point}]`,
      });
  }
}

/** Resolves the names and parses the formulas of a case's flowsheet. */
export function compileComplex(spec: CaseSpec): Complex {
  checkCurves(spec);
  checkUnique(spec.modes, "modes", "modes");
  checkUnique(spec.investments, "investments", "investments");
  const byMine = spec.mines.map((mine, index) => {
    const names = ["tonnes", ...Object.keys(mine.grades), ...Object.keys(mine.additive)];
    checkUnique(names, "primary attributes", `mines[${index}]`);
    return names;
  });
  // Sorted, since the order of the keys in a JSON file means nothing.
  const primaries = [...new Set(["tonnes", ...byMine.flat().sort()])];
  const listed: { given: SiteSpec; field: string }[] = [
    ...spec.mines.map((given, index) => ({ given, field: `mines[${index}]` })),
    ...orderLocations(spec).map((index) => ({ given: spec.locations[index], field: `locations[${index}]` })),
  ];
  const sites = listed.map(({ given, field }) => compileSite(spec, given, primaries, field));
  const targets = listed.flatMap(({ given, field }, index) =>
    compileTargets(spec, given, sites[index], index, primaries, field),
  );
  sites.forEach((site, index) => {
    site.capacity = targets.findIndex(
      (target) =>
        target.site === index && target.slot < primaries.length && target.upper.every(Number.isFinite),
    );
    if (site.capacity >= 0) site.feedMeasure = targets[site.capacity].slot;
  });
  const directory = new Directory(sites, targets);
  const lengths = typeof spec.periods === "number" ? new Array<number>(spec.periods).fill(1) : spec.periods;
  listed.forEach(({ given, field }, index) => {
    if ("kind" in given)
      sites[index].overflowTo = outletsOf(
        given,
        { sites, mineCount: spec.mines.length },
        `${field}.overflowTo`,
      );
  });
  const campaigns = campaignsOf(spec);
  const periods = periodsOf(lengths, spec.discountRate, spec.riskDiscountRate ?? spec.discountRate);
  const flowsheet = {
    periods,
    ...(spec.firstYear !== undefined && { firstYear: spec.firstYear }),
    primaries,
    priceNames: Object.keys(spec.prices),
    sites,
    mineCount: spec.mines.length,
    links: listed.flatMap(({ given, field }, from) =>
      ("sendsTo" in given ? given.sendsTo : []).map((name) => ({ from, to: directory.site(name, field) })),
    ),
    targets,
    modes: spec.modes.map((mode, index) => compileMode(mode, `modes[${index}]`, directory)),
    investments: spec.investments.map((investment, index) =>
      compileInvestment(investment, `investments[${index}]`, directory, periods),
    ),
    branching: spec.branching,
    ...(campaigns.length > 0 && { campaigns }),
    ...(spec.finance && { finance: compileFinance(spec, spec.finance, sum(lengths)) }),
  };
  const fields = listed.map(({ field }) => field);
  const complex = { ...flowsheet, steps: stepsOf(flowsheet, fields) };
  for (const [index, site] of sites.entries()) site.hardLimits = hardLimitsOf(complex, index, fields[index]);
  for (const mine of spec.mines.keys()) {
    const dilution = dilutionOf(spec, complex, mine);
    if (dilution) sites[mine].dilution = dilution;
  }
  return complex;
}
