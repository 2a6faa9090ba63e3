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

const outletsOf = ({ overflowTo = [] }) => [overflowTo].flat();
const hardTargets = ({ overflowTo, targets = [] }) =>
  targets.filter(({ attribute, max }) => overflowTo && max !== undefined && !isRatio(attribute));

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
  const pairs = [];
  for (const [low, a] of blocks.entries())
    for (let high = 0; high < blocks.length; high++) {
      const b = blocks[high];
      const z = b.iz - a.iz;
      if (z <= 0 || z > benches) continue;
      const run = Math.hypot((b.ix - a.ix) * blockSize[0], (b.iy - a.iy) * blockSize[1]);
      if ((Math.atan2(z * blockSize[2], run) * 180) / Math.PI > angle - 1e-6) pairs.push([low, high]);
    }
  return pairs;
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

/** A price, with the others that its quantity adds to it. */
function priceOf({ prices }, { attribute, plus, through }, realization) {
  const at = (name) => entryOf(prices[name].paths?.[realization - 1] ?? prices[name], through - 1);
  return sum(Object.entries(plus ?? {}).map(([name, weight]) => weight * at(name))) + at(attribute);
}

/** The destinations and reclaim levels that a period's cut-off rule calls for, if any. */
function bandOf(spec, { byPrice }, realization) {
  const price = byPrice && priceOf(spec, byPrice.quantity, realization);
  return byPrice?.bands.find(
    ({ above, upTo }) => price > (above ?? -Infinity) && price <= (upTo ?? Infinity),
  );
}

/** The complex in one period: its modes, its limits, and the material at each site. */
class Year {
  constructor(spec, plan, path, index, realization) {
    Object.assign(this, { spec, plan, path, index, realization, parcels: [], entry: path[index] });
    this.entry = { ...this.entry, ...bandOf(spec, this.entry, realization) };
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

  /** Leaves rock at a location's gate. A processor's output has no cluster. */
  send(to, rock, share, cluster) {
    const scaled = Object.fromEntries(this.primaries.map((name) => [name, share * (rock[name] ?? 0)]));
    const same = this.parcels.find((parcel) => parcel.to === to && parcel.cluster === cluster);
    if (same) for (const name of this.primaries) same.rock[name] += scaled[name];
    else this.parcels.push({ to, cluster, rock: scaled });
  }

  /** What a target limits: a period's value, or the total so far. */
  measure(site, { attribute, wholeLife }) {
    return (
      this.value(site, attribute) +
      (wholeLife && this.before ? this.before.measure(site, { attribute, wholeLife }) : 0)
    );
  }

  /** By how much the tightest of a location's hard limits is passed, as a share of it. */
  excess(site, isCounted, extra = () => 0) {
    const over = hardTargets(site)
      .filter(isCounted)
      .map((target) => {
        const limit = this.limit(site, target, target.max);
        return (this.measure(site, target) - extra(target) - limit) / limit;
      });
    return Math.max(-1, ...over);
  }

  /** The largest share of a change, up to `most`, that leaves an excess at 0 or below. Found by trying. */
  mostThatFits(change, excess, most = 1) {
    const excessAt = (share) => {
      const held = Object.fromEntries(Object.entries(this.held).map(([name, own]) => [name, { ...own }]));
      change(share);
      const result = excess();
      this.held = held;
      return result;
    };
    if (excessAt(most) <= 1e-10) return most;
    if (excessAt(0) >= -1e-10) return 0;
    let [low, high] = [0, most];
    for (let step = 0; step < 48; step++)
      if (excessAt((low + high) / 2) <= 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    return low;
  }

  /** What its processors are sure to draw from a pile, in units of an attribute. */
  sureDraw(pile, attribute, done) {
    const caps = hardTargets(pile).filter((target) => target.attribute === "reclaimed");
    const room = (site, target) => this.limit(site, target, target.max) - this.measure(site, target);
    if (caps.length > 0 && attribute !== "tonnes") return 0;
    const draws = pile.sendsTo.map((name) => {
      const plant = this.sites.find((site) => site.name === name);
      const measures = [this.feedMeasure(plant), ...hardTargets(plant).map((target) => target.attribute)];
      if (!done.has(`admitted ${name}`) || measures.some((measure) => measure !== attribute)) return 0;
      const start = this.held[name][attribute];
      let feed = start;
      for (const { from, level } of this.entry.reclaim.filter(({ to }) => to === name)) {
        if (from === pile.name)
          return Math.max(
            0,
            Math.min(level, ...hardTargets(plant).map((t) => start + room(plant, t))) - feed,
          );
        const stock = done.has(`admitted ${from}`) ? this.held[from][attribute] : Infinity;
        feed += Math.max(0, Math.min(stock, level - feed));
      }
      return 0;
    });
    return Math.min(sum(draws), ...caps.map((target) => room(pile, target)));
  }

  /** Takes in what waits at a location's gate, after all that can send to it. */
  admit(site, atCapacity, done) {
    if (done.has(`admitting ${site.name}`)) return;
    done.add(`admitting ${site.name}`);
    for (const other of this.spec.locations)
      if (outletsOf(other).includes(site.name)) this.admit(other, atCapacity, done);
      else if (other.kind === "processor" && other.sendsTo?.includes(site.name))
        this.run(other, atCapacity, done);
    const isPile = site.kind === "stockpile";
    const below = (own) =>
      outletsOf(own).flatMap((name) => [name, ...below(this.sites.find((s) => s.name === name))]);
    for (const plant of this.spec.locations)
      if (isPile && site.overflowTo && site.sendsTo.includes(plant.name) && !below(site).includes(plant.name))
        this.admit(plant, atCapacity, done);
    const order = [undefined, ...(this.plan.admission?.[site.name] ?? [])];
    const waiting = this.parcels
      .filter(({ to }) => to === site.name)
      .sort((a, b) => order.indexOf(a.cluster) - order.indexOf(b.cluster));
    const draws = new Map(
      this.primaries.map((name) => [name, isPile && site.overflowTo ? this.sureDraw(site, name, done) : 0]),
    );
    const excess = () =>
      this.excess(
        site,
        ({ attribute }) => attribute !== "reclaimed",
        ({ attribute }) => draws.get(attribute) ?? 0,
      );
    const materials = this.plan.clusters.flatMap(({ material, centroids }) => centroids.map(() => material));
    let isOpen = true;
    for (const { rock, cluster } of waiting) {
      const take = (share) => this.deliver(site.name, rock, share);
      const share = !site.overflowTo ? 1 : isOpen ? this.mostThatFits(take, excess) : 0;
      take(share);
      if (share === 1) continue;
      isOpen = false;
      const takesIt = (name) =>
        cluster === undefined ||
        this.sites.find((s) => s.name === name).accepts?.includes(materials[cluster]);
      this.send(outletsOf(site).find(takesIt), rock, 1 - share, cluster);
    }
    done.add(`admitted ${site.name}`);
  }

  feedMeasure(site) {
    const isCapacity = (t) => t.max !== undefined && !t.wholeLife && this.primaries.includes(t.attribute);
    return site.targets?.find(isCapacity)?.attribute ?? "tonnes";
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

  unitsAtWork({
    name,
    life,
    leadTime = 0,
    initial = { units: 0, life: 0 },
    bought: earlier = [],
    baseUnits,
  }) {
    const bought = this.path.map(
      ({ purchases }, when) =>
        (purchases[name] ?? 0) * shareOf(this.time, this.times[when].start + leadTime, life),
    );
    if (this.plan.baseCase)
      return sum(bought) + (baseUnits ?? sum([initial, ...earlier].map(({ units }) => units)));
    const older = earlier.map(({ units, yearsAgo }) => units * shareOf(this.time, leadTime - yearsAgo, life));
    return sum(bought) + sum(older) + initial.units * shareOf(this.time, 0, initial.life);
  }

  limit(site, { attribute: own, wholeLife }, given) {
    const attribute = wholeLife ? `${own}ToDate` : own;
    let limit = entryOf(given, this.index) * this.modeFactor(site, "limit", attribute);
    for (const investment of this.spec.investments ?? [])
      for (const add of investment.adds)
        if (add.location === site.name && add.limit === attribute)
          limit += add.amount * this.unitsAtWork(investment);
    const isStock = site.kind === "stockpile" && this.primaries.includes(attribute);
    return isStock || wholeLife || isRatio(attribute) ? limit : limit * this.time.years;
  }

  /** Runs a location after all that feed it. */
  run(site, atCapacity, done) {
    if (done.has(site)) return;
    done.add(site);
    this.admit(site, atCapacity, done);
    if (site.kind !== "processor") return;
    const piles = this.spec.locations.filter(
      ({ kind, sendsTo }) => kind === "stockpile" && sendsTo.includes(site.name),
    );
    for (const pile of piles) this.admit(pile, atCapacity, done);
    const measure = this.feedMeasure(site);
    for (const { from, level } of this.entry.reclaim.filter(({ to }) => to === site.name)) {
      const [source, pile] = [piles.find(({ name }) => name === from), { ...this.held[from] }];
      const taken = Math.min(pile[measure], level - this.held[site.name][measure]);
      if (taken <= 0 || this.isStockSpent) continue;
      const draw = (share) => {
        this.add(site.name, pile, share);
        this.add(from, pile, -share);
        this.held[from].reclaimed += pile.tonnes * share;
      };
      const excess = () =>
        Math.max(
          this.excess(site, () => true),
          this.excess(source, ({ attribute }) => attribute === "reclaimed"),
        );
      draw(this.mostThatFits(draw, excess, taken / pile[measure]));
    }
    if (atCapacity && !site.overflowTo) {
      const overfill = (site.targets ?? [])
        .filter((t) => t.max !== undefined && !t.wholeLife && !isRatio(t.attribute))
        .map((target) => this.value(site, target.attribute) / this.limit(site, target, target.max) || 0);
      this.add(site.name, { ...this.held[site.name] }, 1 / Math.max(1, ...overfill) - 1);
    }
    const output = Object.fromEntries(
      this.primaries.map((name) => [
        name,
        calculate(site.output?.[name] ?? name, (n) => this.value(site, n)),
      ]),
    );
    for (const { from, to, share } of this.entry.streams)
      if (from === site.name) this.send(to, output, share);
  }

  get cash() {
    return sum(this.sites.map((site) => this.value(site, "revenue") - this.value(site, "cost")));
  }

  get spent() {
    return sum(
      [...(this.spec.investments ?? []), ...this.spec.mines.flatMap(({ drilling = [] }) => drilling)].map(
        ({ name, cost }) => cost * (this.entry.purchases[name] ?? 0),
      ),
    );
  }

  penalty(isOpen) {
    let total = 0;
    for (const site of this.sites)
      for (const target of site.targets ?? []) {
        const { attribute, min, max, shortageCost, surplusCost = 0, wholeLife } = target;
        if (isRatio(attribute) && this.held[site.name].tonnes === 0) continue;
        const value = this.measure(site, target);
        const paidFor = wholeLife && this.before ? this.before.measure(site, target) : -Infinity;
        if (min !== undefined && (wholeLife ? this.index === this.times.length - 1 : isOpen))
          total += shortageCost * Math.max(0, this.limit(site, target, min) - value);
        if (max !== undefined && isOpen)
          total += surplusCost * Math.max(0, value - Math.max(paidFor, this.limit(site, target, max)));
      }
    return total;
  }
}

function openingRock({ mines }, { tonnes, grades, additive }) {
  const unitOf = (name) => mines.find((mine) => mine.grades[name]).grades[name].unit;
  const metal = Object.entries(grades).map(([name, grade]) => [
    name,
    tonnes * grade * METAL_PER_TONNE[unitOf(name)],
  ]);
  return { tonnes, ...Object.fromEntries(metal), ...additive };
}

/** The NPV and the discounted penalties of a path that has been run. */
function accountsOf(spec, years, leastLife) {
  const { capital = 0, fixedCost = 0, closureCost = 0, tax = { rate: 0 } } = spec.finance ?? {};
  const { idleCost = fixedCost, restartCost = 0 } = spec.finance ?? {};
  const isWorked = ({ entry, held }) =>
    Object.values(entry.blocks).flat().length > 0 ||
    sum(Object.values(held).map((own) => own.reclaimed)) > 1e-3;
  const life = Math.max(leastLife, spec.finance?.opening ? 1 : 0, years.findLastIndex(isWorked) + 1);
  const span = tax.depreciationYears ?? years.at(-1).time.end;
  const { undepreciated = [], losses = 0 } = spec.finance?.opening ?? {};
  const assets = undepreciated.map(({ amount, years: left }) => ({ cost: amount, book: amount, span: left }));
  let [npv, penalty, loss] = [-capital, 0, losses];
  for (const year of years) {
    const { index, time } = year;
    const isOpen = index < life || !spec.finance;
    const restarts = isWorked(year) && year.before && !isWorked(year.before);
    const standing = (isWorked(year) ? fixedCost : idleCost) * time.years + (restarts ? restartCost : 0);
    let cash = isOpen ? year.cash - standing : 0;
    if (index === life - 1) {
      const left = spec.locations.map((site) =>
        calculate(site.closingValue ?? 0, (name) => year.value(site, name)),
      );
      cash += sum(left) - closureCost;
    }
    const cost = year.spent + (index === 0 ? capital : 0);
    assets.push({ cost, book: cost, span });
    let profit = cash - loss;
    for (const asset of isOpen ? assets : []) {
      const charge =
        index === life - 1 || asset.span === 0
          ? asset.book
          : Math.min(asset.book, (asset.cost * time.years) / asset.span);
      asset.book -= charge;
      profit -= charge;
    }
    loss = Math.max(0, -profit);
    npv += time.discount * (cash - year.spent - tax.rate * Math.max(0, profit));
    penalty += time.risk * year.penalty(isOpen);
  }
  return { npv, penalty };
}

function runPath(spec, plan, path, realization, atCapacity) {
  const years = range(path.length).map((index) => new Year(spec, plan, path, index, realization));
  for (const mine of spec.mines)
    for (const [index, period] of periodsOfBlocks(mine, path).entries()) {
      const year = years[period - 1];
      if (!year) continue;
      const { rock, cluster } = rockOf(spec, plan.clusters, mine, mine.deposit.blocks[index], realization);
      year.deliver(mine.name, rock);
      const { dilution = 0, oreLoss = 0 } = mine;
      const dug = Object.entries(rock).map(([name, amount]) => [
        name,
        amount * (1 - oreLoss) * (mine.grades?.[name] ? 1 : 1 + dilution),
      ]);
      year.send(year.entry.destinations[cluster], Object.fromEntries(dug), 1, cluster);
      if (dilution || oreLoss)
        year.deliver("dump", Object.fromEntries(dug.map(([name, amount]) => [name, rock[name] - amount])));
    }
  for (const [index, year] of years.entries()) {
    year.before = years[index - 1];
    for (const { name, kind, openingStock } of spec.locations)
      if (kind === "stockpile")
        year.add(name, year.before?.held[name] ?? (openingStock ? openingRock(spec, openingStock) : {}));
    const drawn = new Set(year.entry.reclaim.filter(({ level }) => level > 0).map(({ from }) => from));
    year.isStockSpent = sum([...drawn].map((name) => year.held[name].tonnes)) < year.entry.leastStock;
    const done = new Set();
    for (const site of spec.locations) year.run(site, atCapacity, done);
  }
  return years;
}

function sampledGrade(spec, plan, { location, attribute, samples }, realization) {
  const { deposit, grades } = spec.mines.find(({ name }) => name === location);
  const [nx, ny] = plan.grids[location].size;
  const blocks = deposit.blocks.filter(({ ix, iy, iz }) => samples.cells.includes(ix + nx * (iy + ny * iz)));
  const terms = Object.entries({ [attribute]: 1, ...samples.plus });
  return mean(
    blocks.map((block) =>
      sum(terms.map(([name, weight]) => weight * entryOf(block[grades[name].column], realization - 1))),
    ),
  );
}

/** A training realization goes where it voted. Any other follows the rules, on the periods so far. */
function pathOf(spec, plan, realization) {
  let [node, path] = [plan.root, plan.root.periods];
  while (node.fork) {
    const { quantity, threshold, investIf } = node.fork.rule;
    let invests = investIf === "always";
    if (plan.root.realizations.includes(realization))
      invests = node.children[0].realizations.includes(realization);
    else if (quantity?.samples)
      invests = sampledGrade(spec, plan, quantity, realization) > threshold === (investIf === "above");
    else if (quantity?.plus)
      invests = priceOf(spec, quantity, realization) > threshold === (investIf === "above");
    else if (quantity) {
      const site = [...spec.mines, ...spec.locations].find(({ name }) => name === quantity.location);
      const seen = runPath(spec, plan, path, realization, false)
        .slice(quantity.kind === "latest" ? quantity.through - 1 : 0, quantity.through)
        .map((year) => year.value(site, quantity.attribute) * (quantity.forecast?.weights[year.index] ?? 1));
      invests = sum(seen) + (quantity.forecast?.intercept ?? 0) > threshold === (investIf === "above");
    }
    node = node.children[invests ? 0 : 1];
    path = [...path, ...node.periods];
  }
  return { path, beforeLastFork: path.length - node.periods.length };
}

/** The three values of a plan in one realization. */
export function naiveValues(spec, plan, realization) {
  const { path, beforeLastFork } = pathOf(spec, plan, realization);
  const valued = (atCapacity) =>
    accountsOf(spec, runPath(spec, plan, path, realization, atCapacity), beforeLastFork);
  const { npv, penalty } = valued(false);
  return {
    realization,
    npv,
    objective: npv - penalty - widthPenalty(spec, path),
    get npvAtCapacity() {
      return valued(true).npv;
    },
  };
}

export const naiveObjective = (spec, plan) =>
  mean(plan.root.realizations.map((realization) => naiveValues(spec, plan, realization).objective));
