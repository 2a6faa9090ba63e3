/**
 * A slow, plain valuation of a plan, from the case and the plan as data. It imports nothing from the product.
 * It reads inline deposits, grades in % and g/t, and prices that are given rather than modelled.
 */
import { mean, range, sum } from "./dice.mjs";

const METAL_PER_TONNE = { "%": 0.01, "g/t": 1 };
const BUILT_IN = {
  min: Math.min,
  max: Math.max,
  pow: Math.pow,
  sqrt: Math.sqrt,
  if: (condition, yes, no) => (condition ? yes : no),
};
const compiled = new Map();

/** Runs a formula as JavaScript. The grade of nothing, 0 / 0, is 0. */
function calculate(formula, lookUp) {
  if (!compiled.has(formula))
    compiled.set(
      formula,
      new Function("get", `return ${String(formula).replace(/\b[a-z]\w*/gi, 'get("$&")')};`),
    );
  return Number(compiled.get(formula)((name) => BUILT_IN[name] ?? lookUp(name))) || 0;
}

function onCurve(points, x) {
  const right = points.findIndex(([at]) => at >= x);
  if (right <= 0) return points.at(right)[1];
  const [[x0, y0], [x1, y1]] = [points[right - 1], points[right]];
  return (y0 * (x1 - x) + y1 * (x - x0)) / (x1 - x0);
}

const inCase = (spec, name) =>
  spec.curves?.[name] ? (x) => onCurve(spec.curves[name], x) : spec.constants?.[name];
const entryOf = (given, index) => (Array.isArray(given) ? given[index] : given);
/** Test cases name their ratios so. The product works it out from the formulas. */
const isRatio = (attribute) => /grade|recovery/i.test(attribute);

export function timeline({ periods, discountRate, riskDiscountRate = discountRate }) {
  const lengths = Array.isArray(periods) ? periods : range(periods).map(() => 1);
  return lengths.map((years, index) => {
    const end = sum(lengths.slice(0, index + 1));
    const [discount, risk] = [discountRate, riskDiscountRate].map((rate) => 1 / (1 + rate) ** end);
    return { years, start: end - years, end, discount, risk };
  });
}

/** A block's primary attributes, and the position of its cluster in a plan's list. Realizations count from 1. */
export function rockOf(spec, clusters, mine, block, realization) {
  const [dx, dy, dz] = mine.deposit.blockSize;
  const rock = {};
  const column = (name) =>
    name === "volume"
      ? dx * dy * dz
      : (entryOf(block[name], realization - 1) ?? rock[name] ?? inCase(spec, name));
  rock.tonnes = calculate(mine.tonnes, column);
  for (const [name, grade] of Object.entries(mine.grades ?? {}))
    rock[name] = rock.tonnes * column(grade.column) * METAL_PER_TONNE[grade.unit];
  for (const [name, formula] of Object.entries(mine.additive ?? {})) rock[name] = calculate(formula, column);
  const material = (mine.materials ?? [{ name: "rock" }]).find(
    ({ codes, when = 1 }) =>
      (!codes || codes.includes(column(mine.materialColumn))) && calculate(when, column),
  );
  const own = clusters.findIndex((group) => group.mine === mine.name && group.material === material.name);
  const { attributes, mean: centre, deviation, centroids } = clusters[own];
  const point = attributes.map(
    (formula, axis) => (calculate(formula, column) - centre[axis]) / deviation[axis],
  );
  const distances = centroids.map((centroid) =>
    sum(point.map((value, axis) => (value - centroid[axis]) ** 2)),
  );
  const first = sum(clusters.slice(0, own).map((group) => group.centroids.length));
  return { rock, material: material.name, cluster: first + distances.indexOf(Math.min(...distances)) };
}

/** The period, from 1, in which a path mines each block of a mine; Infinity for never. */
function periodsOfBlocks(mine, path) {
  const { blocks } = mine.deposit;
  const [nx, ny] = ["ix", "iy"].map((axis) => Math.max(...blocks.map((block) => block[axis])) + 1);
  return blocks.map(
    ({ ix, iy, iz }) =>
      path.find((entry) => entry.blocks[mine.name].includes(ix + nx * (iy + ny * iz)))?.period ?? Infinity,
  );
}

/** Every pair [block, block that must go no later], by the geometry of the whole cone. */
export function slopePairs({ deposit: { blocks, blockSize }, slope: { angle, benches = 8 } }) {
  return range(blocks.length).flatMap((low) =>
    range(blocks.length)
      .filter((high) => {
        const [x, y, z] = ["ix", "iy", "iz"].map((axis) => blocks[high][axis] - blocks[low][axis]);
        const rise = Math.atan2(z * blockSize[2], Math.hypot(x * blockSize[0], y * blockSize[1]));
        return z > 0 && z <= benches && (rise * 180) / Math.PI > angle - 1e-6;
      })
      .map((high) => [low, high]),
  );
}

/** Each way from the root to a leaf, as its list of periods. */
export const pathsThrough = (node) =>
  node.children.length === 0
    ? [node.periods]
    : node.children.flatMap(pathsThrough).map((rest) => [...node.periods, ...rest]);

/** How many times a plan mines a block before one above it. */
export const slopeBreaks = (spec, plan) =>
  sum(
    spec.mines.flatMap((mine) => {
      const pairs = slopePairs(mine);
      return pathsThrough(plan.root).map((path) => {
        const period = periodsOfBlocks(mine, path);
        return pairs.filter(([low, high]) => period[low] < period[high]).length;
      });
    }),
  );

function widthPenalty(spec, path) {
  const times = timeline(spec);
  let total = 0;
  for (const mine of spec.mines.filter(({ width }) => width)) {
    const { blocks, blockSize } = mine.deposit;
    const period = periodsOfBlocks(mine, path);
    const [reachX, reachY] = blockSize.map((size) => Math.ceil(mine.width.metres / size) / 2);
    for (const i of blocks.keys())
      for (let j = 0; j < blocks.length; j++) {
        const [a, b] = [blocks[i], blocks[j]];
        const isNear = a.iz === b.iz && Math.abs(a.ix - b.ix) <= reachX && Math.abs(a.iy - b.iy) <= reachY;
        if (isNear && period[j] > period[i]) total += mine.width.penalty * times[period[i] - 1].risk;
      }
  }
  return total;
}

/** The share of a period that lies within `life` years from a moment on. */
export const shareOf = ({ start, end, years }, from, life) =>
  Math.max(0, Math.min(end, from + life) - Math.max(start, from)) / years;

/** The complex in one period: its modes, its limits, and the material at each site. */
class Year {
  constructor(spec, plan, path, index, realization) {
    Object.assign(this, { spec, plan, path, index, realization, entry: path[index] });
    this.times = timeline(spec);
    this.time = this.times[index];
    this.sites = [...spec.mines, ...spec.locations];
    this.primaries = [
      "tonnes",
      ...new Set(spec.mines.flatMap(({ grades, additive }) => Object.keys({ ...grades, ...additive }))),
    ];
    const empty = () => Object.fromEntries([...this.primaries, "received", "reclaimed"].map((n) => [n, 0]));
    this.held = Object.fromEntries(this.sites.map(({ name }) => [name, empty()]));
  }

  add(site, rock, share = 1) {
    for (const name of this.primaries) this.held[site][name] += share * (rock[name] ?? 0);
  }

  deliver(site, rock, share = 1) {
    this.add(site, rock, share);
    this.held[site].received += share * rock.tonnes;
  }

  modeFactor(site, kind, name) {
    const effects = (this.spec.modes ?? [])
      .filter((mode) => this.entry.modes.includes(mode.name))
      .flatMap(({ location, effects }) => effects.map((effect) => ({ location, ...effect })));
    return 1 + sum(effects.filter((e) => e.location === site.name && e[kind] === name).map((e) => e.factor));
  }

  value(site, name) {
    const price = this.spec.prices?.[name];
    if (price !== undefined) return entryOf(price.paths?.[this.realization - 1] ?? price, this.index);
    if (name === "years") return this.time.years;
    const formula = name === "revenue" || name === "cost" ? (site[name] ?? 0) : site.attributes?.[name];
    if (formula === undefined) return this.held[site.name][name] ?? inCase(this.spec, name);
    return calculate(formula, (other) => this.value(site, other)) * this.modeFactor(site, "attribute", name);
  }

  unitsAtWork({ name, life, leadTime = 0, initial = { units: 0, life: 0 }, baseUnits = initial.units }) {
    const bought = this.path.map(
      ({ purchases }, when) =>
        (purchases[name] ?? 0) * shareOf(this.time, this.times[when].start + leadTime, life),
    );
    return (
      sum(bought) + (this.plan.baseCase ? baseUnits : initial.units * shareOf(this.time, 0, initial.life))
    );
  }

  limit(site, attribute, given) {
    let limit = entryOf(given, this.index) * this.modeFactor(site, "limit", attribute);
    for (const investment of this.spec.investments ?? [])
      for (const add of investment.adds)
        if (add.location === site.name && add.limit === attribute)
          limit += add.amount * this.unitsAtWork(investment);
    const isStock = site.kind === "stockpile" && this.primaries.includes(attribute);
    return isStock || isRatio(attribute) ? limit : limit * this.time.years;
  }

  /** Runs a location after all that feed it. */
  run(site, atCapacity, done) {
    if (done.has(site)) return;
    done.add(site);
    const senders = this.spec.locations.filter(({ sendsTo }) => sendsTo?.includes(site.name));
    for (const sender of senders) this.run(sender, atCapacity, done);
    if (site.kind !== "processor") return;
    const maxima = (site.targets ?? []).filter((t) => t.max !== undefined && !isRatio(t.attribute));
    const measure = maxima.find((t) => this.primaries.includes(t.attribute))?.attribute ?? "tonnes";
    for (const { name } of senders.filter(({ kind }) => kind === "stockpile")) {
      const { level } = this.entry.reclaim.find(({ from, to }) => from === name && to === site.name);
      const pile = { ...this.held[name] };
      const taken = Math.min(pile[measure], level - this.held[site.name][measure]);
      if (taken <= 0) continue;
      this.add(site.name, pile, taken / pile[measure]);
      this.add(name, pile, -taken / pile[measure]);
      this.held[name].reclaimed += (pile.tonnes * taken) / pile[measure];
    }
    if (atCapacity) {
      const overfill = maxima.map(
        ({ attribute, max }) => this.value(site, attribute) / this.limit(site, attribute, max) || 0,
      );
      this.add(site.name, { ...this.held[site.name] }, 1 / Math.max(1, ...overfill) - 1);
    }
    const output = Object.fromEntries(
      this.primaries.map((name) => [
        name,
        calculate(site.output?.[name] ?? name, (n) => this.value(site, n)),
      ]),
    );
    for (const { from, to, share } of this.entry.streams)
      if (from === site.name) this.deliver(to, output, share);
  }

  get cash() {
    const spent = (this.spec.investments ?? []).map(
      ({ name, cost }) => cost * (this.entry.purchases[name] ?? 0),
    );
    return sum(this.sites.map((site) => this.value(site, "revenue") - this.value(site, "cost"))) - sum(spent);
  }

  get penalty() {
    let total = 0;
    for (const site of this.sites)
      for (const { attribute, min, max, shortageCost, surplusCost } of site.targets ?? []) {
        if (isRatio(attribute) && this.held[site.name].tonnes === 0) continue;
        const value = this.value(site, attribute);
        if (min !== undefined) total += shortageCost * Math.max(0, this.limit(site, attribute, min) - value);
        if (max !== undefined) total += surplusCost * Math.max(0, value - this.limit(site, attribute, max));
      }
    return total;
  }
}

function runPath(spec, plan, path, realization, atCapacity) {
  const years = range(path.length).map((index) => new Year(spec, plan, path, index, realization));
  for (const mine of spec.mines)
    for (const [index, period] of periodsOfBlocks(mine, path).entries()) {
      const year = years[period - 1];
      if (!year) continue;
      const { rock, cluster } = rockOf(spec, plan.clusters, mine, mine.deposit.blocks[index], realization);
      year.deliver(mine.name, rock);
      year.deliver(year.entry.destinations[cluster], rock);
    }
  for (const [index, year] of years.entries()) {
    for (const { name, kind } of spec.locations)
      if (kind === "stockpile" && index > 0) year.add(name, years[index - 1].held[name]);
    const done = new Set();
    for (const site of spec.locations) year.run(site, atCapacity, done);
  }
  return years;
}

/** A training realization goes where it voted. Any other follows the rules, on the periods so far. */
function pathOf(spec, plan, realization) {
  let [node, path] = [plan.root, plan.root.periods];
  while (node.fork) {
    const { quantity, threshold, investIf } = node.fork.rule;
    let invests = investIf === "always";
    if (plan.root.realizations.includes(realization))
      invests = node.children[0].realizations.includes(realization);
    else if (quantity) {
      const site = [...spec.mines, ...spec.locations].find(({ name }) => name === quantity.location);
      const seen = runPath(spec, plan, path, realization, false)
        .slice(quantity.kind === "total" ? 0 : quantity.through - 1, quantity.through)
        .map((year) => year.value(site, quantity.attribute));
      invests = sum(seen) > threshold === (investIf === "above");
    }
    node = node.children[invests ? 0 : 1];
    path = [...path, ...node.periods];
  }
  return path;
}

/** The three values of a plan in one realization. */
export function naiveValues(spec, plan, realization) {
  const path = pathOf(spec, plan, realization);
  const npvOf = (years) => sum(years.map((year) => year.time.discount * year.cash));
  const years = runPath(spec, plan, path, realization, false);
  const npv = npvOf(years);
  return {
    realization,
    npv,
    objective: npv - sum(years.map((year) => year.time.risk * year.penalty)) - widthPenalty(spec, path),
    get npvAtCapacity() {
      return npvOf(runPath(spec, plan, path, realization, true));
    },
  };
}

export const naiveObjective = (spec, plan) =>
  mean(plan.root.realizations.map((realization) => naiveValues(spec, plan, realization).objective));
