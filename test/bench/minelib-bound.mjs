// An upper bound on a CPIT problem that is tighter than the LP's. Of the product it uses only the maximum closure.
//
// A schedule is worth the sum, over periods, of the drop in the discount factor after the period times the profit of
// the pit mined by then. That pit uses at most the capacity of all periods so far. So the most profitable pit of whole
// blocks within that capacity, found for each period apart, bounds every schedule.
import { buildAdjacency } from "../../dist/core/model/adjacency.js";
import { maximumClosure } from "../../dist/engine/pit/closure.js";
import { cellsOf, linesOf, readSections } from "./minelib-check.mjs";

const totalOf = (values, blocks) => blocks.reduce((total, block) => total + values[block], 0);

/** The blocks of the best closure among `blocks`, if all else that they need is mined already. */
function bestClosure(needs, blocks, worthOf) {
  const position = new Int32Array(needs.length).fill(-1);
  for (let index = 0; index < blocks.length; index++) position[blocks[index]] = index;
  const arcs = buildAdjacency(blocks.length, (index, add) => {
    for (const above of needs[blocks[index]]) if (position[above] >= 0) add(position[above]);
  });
  const { inside } = maximumClosure(Float64Array.from(blocks, worthOf), arcs);
  return [blocks.filter((_, index) => inside[index]), blocks.filter((_, index) => !inside[index])];
}

/**
 * The best pit that may take a fraction of a shell, by Newton's method on the price of capacity. `profit` is that of
 * its whole blocks, and `bound` includes the fraction.
 */
function fractionalPit({ needs, profit, size }, blocks, room) {
  const pit = { profit: 0, size: 0 };
  let [shell] = bestClosure(needs, blocks, (block) => profit[block]);
  if (totalOf(size, shell) <= room)
    return { profit: totalOf(profit, shell), bound: totalOf(profit, shell), shell: [] };
  for (;;) {
    const price = totalOf(profit, shell) / totalOf(size, shell);
    const [inner, outer] = bestClosure(needs, shell, (block) => profit[block] - price * size[block]);
    if (inner.length === 0 || outer.length === 0)
      return { profit: pit.profit, bound: pit.profit + price * (room - pit.size), shell };
    const fits = pit.size + totalOf(size, inner) <= room;
    if (fits) [pit.profit, pit.size] = [pit.profit + totalOf(profit, inner), pit.size + totalOf(size, inner)];
    shell = fits ? outer : inner;
  }
}

/** No pit of whole blocks within `capacity` earns more than this. It branches on a block: mined with its cone, or left. */
function boundOnPit(mine, cones, blocks, capacity, branchings) {
  const { needs, profit, size } = mine;
  let found = 0;
  const branch = (undecided, earned, room) => {
    const isOpen = new Uint8Array(needs.length);
    for (const block of undecided) isOpen[block] = 1;
    const coneSize = new Float64Array(needs.length);
    for (const block of undecided) {
      const cone = cones[block];
      for (let index = 0; index < cone.length; index++)
        coneSize[block] += isOpen[cone[index]] * size[cone[index]];
    }
    const open = undecided.filter((block) => coneSize[block] <= room);
    const pit = fractionalPit(mine, open, room);
    found = Math.max(found, earned + pit.profit);
    const apex = pit.shell.reduce(
      (best, block) => (coneSize[block] > coneSize[best] ? block : best),
      pit.shell[0],
    );
    return { open, earned, room, apex, bound: earned + pit.bound };
  };
  const branches = [branch(blocks, 0, capacity)];
  for (let count = 0; count < branchings && branches.at(-1).bound > found; count++) {
    const { open, earned, room, apex } = branches.pop();
    const inCone = new Set(cones[apex]);
    const cone = open.filter((block) => inCone.has(block));
    const [rest, isLeft] = [open.filter((block) => !inCone.has(block)), new Set([apex])];
    for (const block of isLeft) for (const under of mine.covers[block]) isLeft.add(under);
    branches.push(
      branch(rest, earned + totalOf(profit, cone), room - totalOf(size, cone)),
      branch(
        open.filter((block) => !isLeft.has(block)),
        earned,
        room,
      ),
    );
    branches.sort((a, b) => a.bound - b.bound);
  }
  return Math.max(found, branches.at(-1).bound);
}

/**
 * `needs` lists the blocks above each block. `size` is each block's use of one resource, and is never negative.
 * `capacities` and `discount` are by period. More `branchings` in each period give a lower bound.
 */
export function wholeBlockBound({ needs, profit, size, capacities, discount }, branchings) {
  // Cutting a pit back to the ultimate pit loses no profit and uses no more capacity.
  const [blocks] = bestClosure(needs, [...needs.keys()], (block) => profit[block]);
  const [cones, covers] = [[], needs.map(() => [])];
  for (const block of blocks) {
    const cone = new Set([block]);
    for (const member of cone) for (const above of needs[member]) cone.add(above);
    cones[block] = Int32Array.from(cone);
    for (const above of needs[block]) covers[above].push(block);
  }
  let [bound, capacity] = [0, 0];
  for (const [period, factor] of discount.entries()) {
    capacity += capacities[period];
    const most = boundOnPit({ needs, covers, profit, size }, cones, blocks, capacity, branchings);
    bound += (factor - (discount[period + 1] ?? 0)) * most;
  }
  return bound;
}

/** A CPIT problem with upper limits, less all its resources but the last. In MineLib's problems that is the mill. */
export function readMillProblem(modelFile, precedenceFile) {
  const model = readSections(modelFile);
  const mill = Number(model.NRESOURCE_SIDE_CONSTRAINTS.value) - 1;
  const needs = Array.from({ length: Number(model.NBLOCKS.value) }, () => []);
  const [profit, size, capacities] = [new Float64Array(needs.length), new Float64Array(needs.length), []];
  for (const [block, , ...above] of linesOf(precedenceFile).map(cellsOf)) needs[block] = above.map(Number);
  for (const [block, value] of model.OBJECTIVE_FUNCTION.rows) profit[block] = Number(value);
  for (const [block, resource, amount] of model.RESOURCE_CONSTRAINT_COEFFICIENTS.rows)
    if (Number(resource) === mill) size[block] = Number(amount);
  for (const [resource, period, , ...limits] of model.RESOURCE_CONSTRAINT_LIMITS.rows)
    if (Number(resource) === mill) capacities[period] = Number(limits.at(-1));
  const discount = capacities.map((_, period) => (1 + Number(model.DISCOUNT_RATE.value)) ** -period);
  return { needs, profit, size, capacities, discount };
}
