/** Checks that a plan fits a case at all: its names, grids, clusters and the shape of its tree. */

import type { Case } from "../case/case";
import { namesOf } from "../case/check";
import { nodesOf } from "../core/model/tree";
import type { Grid, PeriodPlan, Plan, PlanNode, Quantity } from "../core/plan/plan";
import { blockFinder } from "../deposit/block-model";
import { misfitsOfAdmission } from "../mine/overflow/admission";
import type { Samples } from "../mine/reacting/format";
import { suggestName } from "../support/names";
import { cellsOf, clusterCount, underEachBand } from "./tree";

/** A way in which a plan breaks the rules of its case. */
export interface Violation {
  constraint:
    | "case"
    | "non-anticipativity"
    | "reserve"
    | "slope"
    | "width"
    | "sinking"
    | "excluded"
    | "must mine"
    | "pushback"
    | "destination"
    | "stream"
    | "reclaim"
    | "mode"
    | "units"
    | "periodicity"
    | "once only"
    | "closed";
  message: string;
}

const unknown = (kind: string, given: string[], valid: string[]): string[] =>
  given
    .filter((name) => !valid.includes(name))
    .map((name) => `The case has no ${kind} "${name}". ${suggestName(name, valid)}`);

function misfitsOfPeriod(source: Case, plan: Plan, entry: PeriodPlan): string[] {
  const { campaigns = [], investments, links, modes, sites } = source.complex;
  const arcs = (items: { from: string; to: string }[]): string[] =>
    items.map(({ from, to }) => `${from} to ${to}`);
  const linksFrom = (kind: string): string[] =>
    arcs(
      links
        .filter(({ from }) => sites[from].kind === kind)
        .map(({ from, to }) => ({ from: sites[from].name, to: sites[to].name })),
    );
  const counts = `${entry.destinations.length} destinations for ${clusterCount(plan)} clusters`;
  return [
    ...(entry.destinations.length === clusterCount(plan) ? [] : [`Period ${entry.period} has ${counts}.`]),
    ...unknown("mine", Object.keys(entry.blocks), namesOf(source.mines)),
    ...unknown("location", entry.destinations, namesOf(sites.slice(source.mines.length))),
    ...unknown("reclaim from", arcs(entry.reclaim), linksFrom("stockpile")),
    ...unknown("stream from", arcs(entry.streams), linksFrom("processor")),
    ...unknown("mode", entry.modes, namesOf(modes)),
    ...unknown("investment", Object.keys(entry.purchases), namesOf([...investments, ...campaigns])),
  ];
}

function misfitsOfPushbacks(source: Case, { pushbacks = {} }: Plan): string[] {
  const found = unknown("mine", Object.keys(pushbacks), namesOf(source.mines));
  for (const { name, model } of source.mines) {
    if (!Object.hasOwn(pushbacks, name)) continue;
    const blockIn = blockFinder(model);
    const seen = new Uint8Array(model.blockCount);
    const faultOf = (cell: number, first: number): string | undefined => {
      const block = blockIn(cell);
      if (block < 0) return "which holds no block";
      if (seen[block]++) return "which is listed already";
      return model.iz[block] === model.iz[blockIn(first)] ? undefined : "which is not on its panel's bench";
    };
    pushbacks[name].forEach((panels, index) => {
      const [fault] = panels.flatMap((cells) =>
        cells.flatMap((cell) => {
          const problem = faultOf(cell, cells[0]);
          return problem ? `Pushback ${index + 1} of "${name}" lists cell ${cell}, ${problem}.` : [];
        }),
      );
      if (fault) found.push(fault);
    });
  }
  return found;
}

function misfitsOfSamples(
  source: Case,
  { location, attribute }: Quantity,
  { campaign, cells, plus = {} }: Samples,
): string[] {
  const mine = source.mines.find(({ name }) => name === location);
  if (!mine) return unknown("mine", [location], namesOf(source.mines));
  const { drilling = [], grades } = mine.orebody.mine;
  const empty = cells.map(blockFinder(mine.model)).indexOf(-1);
  return [
    ...unknown("drilling campaign", [campaign], namesOf(drilling)),
    ...unknown("grade", [attribute, ...Object.keys(plus)], Object.keys(grades)),
    ...(empty < 0 ? [] : [`A rule reads cell ${cells[empty]} of "${location}", which holds no block.`]),
  ];
}

/** Mines that a plan lacks, or has on another grid. */
export function misfitsOfGrids(source: Case, plan: Plan): string[] {
  const found: string[] = [];
  for (const { name, model } of source.mines) {
    const shape = (grid = model.grid): string =>
      `${grid.size.join(" x ")} blocks of ${grid.blockSize.join(" x ")} m from (${grid.origin.join(", ")})` +
      (grid.rotation ? `, at an azimuth of ${grid.rotation}` : "");
    // The very same blocks may have been given their place in the world since the plan was saved.
    const isOnlyMoved = ({ size, blockSize }: Grid): boolean =>
      [size, blockSize].join() === [model.grid.size, model.grid.blockSize].join() &&
      plan.fingerprint.deposit === source.fingerprint.deposit;
    if (!Object.hasOwn(plan.grids, name)) found.push(`The plan has no mine "${name}".`);
    else if (shape(plan.grids[name]) !== shape() && !isOnlyMoved(plan.grids[name]))
      found.push(`The plan's grid of "${name}" is ${shape(plan.grids[name])}, but the case's is ${shape()}.`);
  }
  return found;
}

/** A plan may be judged on other simulations than its own, but on its own it must list the ones that exist. */
function misfitsOfRealizations(source: Case, plan: Plan): string[] {
  const listed = nodesOf(plan.root).flatMap(({ realizations }) => realizations);
  const stray = listed.find((realization) => !source.training.includes(realization));
  if (stray === undefined || plan.fingerprint.deposit !== source.fingerprint.deposit) return [];
  return [
    `The plan lists realization ${stray}, but the case's training realizations are ${source.training[0]} to ${source.training.at(-1)}.`,
  ];
}

/** Names, grids and clusters in the plan that are not the case's. */
function misfits(source: Case, plan: Plan): string[] {
  const nodes = nodesOf(plan.root);
  const entries = nodes.flatMap((node) => node.periods);
  const found = entries.flatMap(underEachBand).flatMap((entry) => misfitsOfPeriod(source, plan, entry));
  found.push(...misfitsOfGrids(source, plan));
  for (const { name, model } of source.mines) {
    const blockIn = blockFinder(model);
    const cell = entries.flatMap((entry) => cellsOf(entry, name)).find((cell) => blockIn(cell) < 0);
    if (cell !== undefined) found.push(`The plan mines cell ${cell} of "${name}", which holds no block.`);
  }
  found.push(...misfitsOfPushbacks(source, plan), ...misfitsOfRealizations(source, plan));
  const kinds = ({ clusters }: Pick<Plan, "clusters">): string =>
    clusters.map((c) => `${c.material} of ${c.mine} on ${c.attributes.join(", ")}`).join("; ");
  if (kinds(plan) !== kinds(source))
    found.push(`The plan clusters ${kinds(plan)}, but the case clusters ${kinds(source)}.`);
  const { sites } = source.complex;
  found.push(...unknown("location", Object.keys(plan.admission ?? {}), namesOf(sites)));
  found.push(...misfitsOfAdmission(source.complex, plan));
  for (const { fork } of nodes) {
    const quantity = fork?.rule.quantity;
    if (!quantity) continue;
    if (quantity.samples) {
      found.push(...misfitsOfSamples(source, quantity, quantity.samples));
      continue;
    }
    const site = sites.find(({ name }) => name === quantity.location);
    found.push(
      ...(site
        ? unknown("attribute", [quantity.attribute], site.slotNames)
        : unknown("location", [quantity.location], namesOf(sites))),
    );
  }
  const prices = [
    ...nodes.flatMap(({ fork }) => (fork?.rule.quantity?.plus ? fork.rule.quantity : [])),
    ...entries.flatMap(({ byPrice }) => byPrice?.quantity ?? []),
  ];
  for (const { kind, attribute, plus = {}, through } of prices) {
    found.push(...unknown("price", [attribute, ...Object.keys(plus)], source.complex.priceNames));
    if (kind !== "latest")
      found.push(`A rule reads the ${kind} of ${attribute}, where it needs the "latest".`);
    if (!source.complex.periods[through - 1])
      found.push(`A rule reads period ${through}, which the case does not have.`);
  }
  return [...new Set(found)];
}

/** Each path must hold every period once, so that no branch can redecide what it shares with another (Eq. 14 to 17). */
function gapsAndOverlaps(node: PlanNode, first: number, count: number): string[] {
  const stray = node.periods.findIndex(({ period }, index) => period !== first + index);
  if (stray >= 0)
    return [`A branch decides period ${node.periods[stray].period} where period ${first + stray} is due.`];
  const next = first + node.periods.length;
  if (!node.fork && node.children.length === 0)
    return next === count + 1 ? [] : [`A branch has ${next - 1} periods, and the case has ${count}.`];
  if (!node.fork || node.children.length !== 2) return ["A fork needs a rule and exactly two branches."];
  if (node.fork.period !== next)
    return [`A fork is set for period ${node.fork.period}, but its branches part in period ${next}.`];
  const through = node.fork.rule.quantity?.through ?? 1;
  if (through < 1 || through > count)
    return [`A rule reads period ${through}, which the case does not have.`];
  return node.children.flatMap((child) => gapsAndOverlaps(child, next, count));
}

/** The violations that leave a plan with no meaning in a case, so that it cannot even be valued. */
export function structuralViolations(source: Case, plan: Plan): Violation[] {
  return [
    ...misfits(source, plan).map((message): Violation => ({ constraint: "case", message })),
    ...gapsAndOverlaps(plan.root, 1, source.complex.periods.length).map(
      (message): Violation => ({ constraint: "non-anticipativity", message }),
    ),
  ];
}
