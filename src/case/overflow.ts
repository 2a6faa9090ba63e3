/** Checks a case's chains of overflow, and works out what they make hard and in what order a period runs. */

import { InputError } from "../core/errors";
import { type Complex, receivedSlot, reclaimedSlot, type Step, TONNES } from "../core/model/complex";
import { checkUnique, indexOfName } from "./check";
import { dependencyOrder } from "./flowsheet";
import { orderOf } from "./formula-shape";
import type { HardLimit } from "./hard-limits";
import type { CaseSpec } from "./schema";

type Flowsheet = Omit<Complex, "steps">;

/** The sites that a location overflows to, in its order of preference. */
export function outletsOf(
  { kind, name, accepts, overflowTo = [] }: CaseSpec["locations"][number],
  { sites, mineCount }: Pick<Complex, "sites" | "mineCount">,
  field: string,
): number[] {
  const names = [overflowTo].flat();
  if (names.length === 0) return [];
  const refuse = (problem: string): never => {
    throw new InputError(problem, { field });
  };
  if (kind === "dump") refuse(`The dump "${name}" is never full. Make it a processor, or remove overflowTo.`);
  if (names.includes(name)) refuse(`"${name}" cannot overflow to itself. Name another location.`);
  checkUnique(names, "places to overflow to", field);
  const outlets = names.map((to) => mineCount + indexOfName(sites.slice(mineCount), to, "location", field));
  const stranded = accepts.find((material) => !outlets.some((to) => sites[to].accepts.includes(material)));
  if (stranded !== undefined)
    refuse(
      `When "${name}" is full, "${stranded}" has nowhere to go. Add a place that accepts it to overflowTo.`,
    );
  return outlets;
}

/** Whether following `next` leads from one item to another. */
function leadsTo(next: (item: number) => number[], from: number, to: number): boolean {
  const reached = new Set(next(from));
  for (const item of reached) for (const onward of next(item)) reached.add(onward);
  return reached.has(to);
}

/** Whether a site's overflow can reach another, at once or by overflowing again. */
export const overflowsTo = ({ sites }: Pick<Complex, "sites">, from: number, to: number): boolean =>
  leadsTo((site) => sites[site].overflowTo, from, to);

/**
 * For each step of a period, the steps that must come first. Cycles are refused, except that a stockpile may feed the
 * processor whose overflow it takes.
 */
function neededSteps(complex: Flowsheet, fields: string[]): number[][] {
  const { links, sites } = complex;
  const refuse = (cycle: number[]): never => {
    const loop = cycle.map((step) => step % sites.length).filter((site, i, all) => site !== all[i - 1]);
    const names = loop.map((site) => sites[site].name).reverse();
    const culprit = loop.find((site, i) => sites[site].overflowTo.includes(loop[i - 1])) ?? loop[0];
    throw new InputError(
      `Overflow would go round in a circle: ${names.join(" -> ")}. End the chain at a place without overflowTo, such as a dump.`,
      { field: `${fields[culprit]}.overflowTo` },
    );
  };
  const isPile = (site: number): boolean => sites[site].kind === "stockpile";
  const senders = sites.map((_, site) => links.filter(({ to }) => to === site).map(({ from }) => from));
  const overflowSources = sites.map((_, site) =>
    [...sites.keys()].filter((s) => sites[s].overflowTo.includes(site)),
  );
  dependencyOrder(
    senders.map((siteSenders, site) => [
      ...overflowSources[site],
      ...siteSenders.filter((from) => !(isPile(from) && overflowsTo(complex, site, from))),
    ]),
    refuse,
  );
  // Step `site` treats a site's feed, and step `sites.length + site` admits it.
  const admit = (site: number): number => sites.length + site;
  const needs = [
    ...senders.map((siteSenders, site) =>
      isPile(site) ? [] : [site, ...siteSenders.filter(isPile)].map(admit),
    ),
    ...senders.map((siteSenders, site) => [
      ...overflowSources[site].map(admit),
      ...siteSenders.filter((from) => !isPile(from)),
    ]),
  ];
  dependencyOrder(needs, refuse);
  // Where it can, a stockpile waits to learn what its processors will draw, since that makes room on it.
  for (const { from, to } of links)
    if (isPile(from) && sites[from].overflowTo.length > 0)
      if (!leadsTo((step) => needs[step], admit(to), admit(from))) needs[admit(from)].push(admit(to));
  return needs;
}

/** The steps of a period, each after those that it needs. `fields` says where the case defines each site. */
export function stepsOf(complex: Flowsheet, fields: string[]): Step[] {
  const { sites } = complex;
  return dependencyOrder(neededSteps(complex, fields), () => {
    throw new Error("The steps of a period form a circle.");
  })
    .map((step): Step => ({ site: step % sites.length, action: step < sites.length ? "treat" : "admit" }))
    .filter(({ site, action }) => action === "admit" || sites[site].kind !== "stockpile");
}

/** Stock is not thrown away, so a limit that can fall may find more on the pile than it allows. */
function canBePassed({ investments, modes, sites, targets }: Complex, target: number): boolean {
  const { site, slot, upper } = targets[target];
  // A pile that begins full may be over by a rounding error, if its stock was worked out from a ledger.
  const opening = (1 - 1e-9) * sites[site].openingStock[slot];
  return (
    upper.some((limit, period) => limit < (upper[period - 1] ?? opening)) ||
    modes.some(({ limitEffects }) => limitEffects.some((effect) => effect.target === target)) ||
    investments.some(({ adds }) => adds.some((add) => add.target === target))
  );
}

/** The links whose reclaim from a pile, in units of `slot`, is known before the pile admits anything. */
function sureDraws({ links, sites, steps, targets }: Complex, pile: number, slot: number): number[] {
  const admitted = (site: number): number =>
    steps.findIndex((step) => step.site === site && step.action === "admit");
  const measures = (site: number): number[] =>
    targets.filter((target) => target.site === site && target.isHard).map(({ source }) => source);
  const reclaimed = sites[pile].slotNames.indexOf("reclaimed");
  if (slot !== TONNES && measures(pile).includes(reclaimed)) return [];
  return [...links.keys()].filter((link) => {
    const { from, to } = links[link];
    const isAlike = [sites[to].feedMeasure, ...measures(to)].every((measure) => measure === slot);
    return from === pile && isAlike && admitted(to) < admitted(pile);
  });
}

/** A site's hard limits: those that it keeps by overflowing. */
export function hardLimitsOf(complex: Complex, site: number, field: string): HardLimit[] {
  const { primaries, sites, targets } = complex;
  const { attributes, kind, name, overflowTo, slotNames } = sites[site];
  const siteTargets = [...targets.keys()].filter((target) => targets[target].site === site);
  if (overflowTo.length > 0 && !siteTargets.some((target) => targets[target].isHard))
    throw new InputError(
      `"${name}" is never full, so nothing would overflow. Give it a target with a max on a flow or a stock, or remove overflowTo.`,
      { field: `${field}.overflowTo` },
    );
  const orders = slotNames.map((_, slot): number => (slot < primaries.length ? 1 : 0));
  for (const { slot, formula } of attributes) orders[slot] = orderOf(formula, orders);
  return siteTargets.flatMap((target, position): HardLimit[] => {
    const { isHard, source, surplusCost } = targets[target];
    const place = { field: `${field}.targets[${position}]` };
    if (!isHard) return [];
    const limit: HardLimit = { target, slot: source, on: "feed", isLinear: orders[source] <= 1, draws: [] };
    if (kind !== "stockpile") return [limit];
    if (source === receivedSlot(complex)) return [{ ...limit, slot: TONNES, on: "received" }];
    if (source === reclaimedSlot(complex)) return [{ ...limit, slot: TONNES, on: "reclaimed" }];
    if (source >= primaries.length)
      throw new InputError(
        `A stockpile with overflowTo cannot hold "${slotNames[source]}" to a max. Limit ${primaries.join(", ")}, received or reclaimed instead.`,
        place,
      );
    if (surplusCost === 0 && canBePassed(complex, target))
      throw new InputError(
        `This limit can fall below the stock that is on "${name}" already, which stays there. Give a surplusCost for that stock.`,
        place,
      );
    return [{ ...limit, on: "stock", draws: sureDraws(complex, site, source) }];
  });
}

/**
 * Where a full site sends a material: the first outlet that accepts it. A processor's output has no material, and
 * goes to the first outlet.
 */
export function outletFor({ sites }: Complex, site: number, material: string | undefined): number {
  const { overflowTo } = sites[site];
  return (
    overflowTo.find((to) => material !== undefined && sites[to].accepts.includes(material)) ?? overflowTo[0]
  );
}

/** A site, and each that a material goes on to while all before it are full. */
export function chainFrom(complex: Complex, site: number, material: string): number[] {
  if (complex.sites[site].overflowTo.length === 0) return [site];
  return [site, ...chainFrom(complex, outletFor(complex, site, material), material)];
}

export const hasOverflow = ({ sites }: Complex): boolean =>
  sites.some(({ overflowTo }) => overflowTo.length > 0);
