import { slotsOf } from "../../case/formula-shape";
import { type Complex, TONNES } from "../../core/model/complex";
import { areLinear, pricesAreCertain } from "../problem/linearity";
import type { FullProblem } from "../problem/problem";

/** Sites joined by streams, overflow or dilution. Nothing that happens in one group changes another's accounts. */
export interface SiteGroup {
  sites: number[];
  /**
   * Its mean value follows from its mean feed, because it is linear or its feed is certain.
   * It is then worked out once instead of once per scenario.
   */
  pooled: boolean;
}

/** The slots of a site that its formulas and targets read. */
function slotsRead(complex: Complex, site: number): number[] {
  const targeted = complex.targets.filter((target) => target.site === site);
  // A limit on a grade applies only where there are tonnes.
  const forEmptiness = targeted.some(({ isRatio }) => isRatio) ? [TONNES] : [];
  return [
    ...complex.sites[site].attributes.flatMap(({ formula }) => slotsOf(formula)),
    ...targeted.map(({ source }) => source),
    ...forEmptiness,
  ];
}

const isLinear = (complex: Complex, site: number): boolean =>
  !complex.targets.some((target) => target.site === site) &&
  areLinear(complex, site, [complex.sites[site].revenueSlot, complex.sites[site].costSlot]);

/**
 * Whether what overflows to a site is worth the same whatever else it gets. The sender's group then values that,
 * and a block that goes straight there does not disturb the sender.
 */
const isIndependent = (complex: Complex, site: number): boolean =>
  isLinear(complex, site) &&
  !complex.links.some(({ from, to }) => from === site || to === site) &&
  !complex.modes.some(({ attributeEffects }) => attributeEffects.some((effect) => effect.site === site));

function canPool(problem: FullProblem, site: number, keepsTotals: boolean): boolean {
  const { complex, scenarios } = problem;
  const { kind, overflowTo, dilution } = complex.sites[site];
  if (
    overflowTo.length > 0 ||
    dilution ||
    complex.targets.some((target) => target.site === site && target.isWholeLife)
  )
    return false;
  const read = slotsRead(complex, site);
  const primaries = complex.primaries.length;
  const readsPrice = read.some((slot) => slot > primaries && slot <= primaries + complex.priceNames.length);
  if (readsPrice && !pricesAreCertain(problem)) return false;
  // Tax and a risk measure need the cash of each scenario.
  const needsEach = keepsTotals || complex.finance?.taxRate;
  if (isLinear(complex, site) && !(needsEach && read.some((slot) => slot < primaries))) return true;
  const isCertain = (primary: number): boolean =>
    scenarios.every(
      ({ amounts }) =>
        amounts[primary] === scenarios[0].amounts[primary] ||
        amounts[primary].every((amount, block) => amount === scenarios[0].amounts[primary][block]),
    );
  return kind === "mine" && [...new Set(read)].filter((slot) => slot < primaries).every(isCertain);
}

export function siteGroupsOf(problem: FullProblem, keepsTotals = false): SiteGroup[] {
  const { links, sites } = problem.complex;
  let label = [...sites.keys()];
  const overflows = sites.flatMap(({ overflowTo, dilution }, from) =>
    (dilution ? [dilution.dump] : overflowTo)
      .filter((to) => !isIndependent(problem.complex, to))
      .map((to) => ({ from, to })),
  );
  for (const { from, to } of [...links, ...overflows])
    label = label.map((current) => (current === label[to] ? label[from] : current));
  return [...new Set(label)].map((shared) => {
    const members = [...sites.keys()].filter((site) => label[site] === shared);
    return { sites: members, pooled: members.length === 1 && canPool(problem, members[0], keepsTotals) };
  });
}
