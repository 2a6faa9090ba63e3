// What the deposit is fitted to. Nothing here reads a dynamic plan's value, fleet, modes or year of purchase.

const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

/** The last year in which a branch mines a tenth or more of what it does at its peak. */
export function lifeOf(mined) {
  const peak = Math.max(...mined);
  return mined.findLastIndex((tonnes) => tonnes >= peak / 10) + 1;
}

/** The mill's share of the undiscounted revenue less cost of everything downstream of the mine. */
function millShare(evaluation) {
  const profitAt = (isCounted) =>
    sum(
      ledger
        .filter(({ location }) => isCounted(location))
        .map(({ attribute, value }) => (attribute === "revenue" ? value : attribute === "cost" ? -value : 0)),
    );
  const ledger = evaluation.ledger();
  return profitAt((location) => location === "mill") / profitAt((location) => location !== "mine");
}

/** The fewest unmined blocks between a plan's pit and the model's floor or sides. */
export function clearance(evaluation) {
  const { size, blockSize, origin } = evaluation.plan.grids.mine;
  return evaluation.schedule().reduce((least, { x, y, z }) => {
    const [ix, iy, iz] = [x, y, z].map((at, axis) => Math.round((at - origin[axis]) / blockSize[axis]));
    return Math.min(least, ix, iy, iz, size[0] - 1 - ix, size[1] - 1 - iy);
  }, Number.POSITIVE_INFINITY);
}

/** Measures the two-stage plan, on the training realizations as the paper does. */
export function baseCaseFacts(evaluation) {
  const mined = evaluation.riskProfile("mine").map((row) => row.mean);
  const milled = evaluation.riskProfile("mill").map((row) => row.p50);
  const life = lifeOf(mined);
  const { p10, p50, p90 } = evaluation.npv;
  return {
    p10,
    p50,
    p90,
    tonnes: sum(mined),
    life,
    spareYears: mined.length - life,
    miningRate: mean(mined.slice(0, life - 3)),
    millFeed: mean(milled.slice(0, life - 3)),
    millShare: millShare(evaluation),
    clearance: clearance(evaluation),
  };
}

/** The share of the realizations that would buy the crusher, in whatever year. */
export function crusherShare({ rounds }) {
  const { votes } = rounds.findLast(({ branch }) => branch === "all");
  return mean(votes.map(({ period }) => Number(period !== null)));
}

const PUBLISHED = { p10: 1246e6, p50: 1320e6, p90: 1374e6 };
const BASE_FLEET = 14e6;

/** The four misfits that the four fitted values are to remove. Each is the logarithm of a ratio. */
export function misfitsOf(facts, shape) {
  // Kept off 0 and 1, where the odds would be infinite.
  const share = 0.02 + 0.96 * facts.crusherShare;
  return {
    level: mean(Object.entries(PUBLISHED).map(([key, value]) => Math.log(facts[key] / value))),
    spread: Math.log((facts.p90 - facts.p10) / (PUBLISHED.p90 - PUBLISHED.p10)),
    tonnes: Math.log(facts.tonnes / (shape.years * BASE_FLEET)),
    crusher: Math.log(share / (1 - share)),
  };
}

/** The crusher's tolerance is 12 to 18 votes of 30, at which the plan forks. The aim is half, not the paper's 43%. */
const TOLERANCES = { level: 0.01, spread: 0.15, tonnes: 0.04, crusher: 0.4 };

/** The objective: the worst misfit, in tolerances. The fit stops when it is at most 1. */
export const objectiveOf = (facts, shape) =>
  Math.max(
    ...Object.entries(misfitsOf(facts, shape)).map(([name, misfit]) => Math.abs(misfit) / TOLERANCES[name]),
  );

/** The published facts that a base case fails to show. */
export function unmet(facts) {
  const holds = {
    "NPV within 2.5%": Object.entries(PUBLISHED).every(
      ([key, value]) => Math.abs(facts[key] / value - 1) <= 0.025,
    ),
    "mines 14 Mt a year": facts.miningRate >= 0.95 * BASE_FLEET,
    "fills the mill": facts.millFeed >= 0.98 * 2.4e6,
    "lasts over 13 years": facts.life > 13,
    "ends within the case's life": facts.spareYears > 0,
    "clear of the floor and sides": facts.clearance > 0,
    "the mill makes 60% of the profit": facts.millShare >= 0.6,
  };
  return Object.keys(holds).filter((fact) => !holds[fact]);
}
