import { describe, expect, it } from "vitest";
import { Random } from "../../dist/core/math/random";
import { layeredGraph, maximumClosure } from "../../dist/engine/pit/closure";
import { Pseudoflow } from "../../dist/engine/pit/pseudoflow";
import { toAdjacency } from "./support";

function randomNeeds(random, count) {
  const blocks = Array.from({ length: count }, (_, block) => block);
  return blocks.map((block) => blocks.filter((other) => other !== block && random.uniform() < 0.15));
}

function bruteForce(values, needs) {
  let best = { value: 0, members: [] };
  for (let mask = 1; mask < 1 << needs.length; mask++) {
    const members = needs.map((_, block) => block).filter((block) => (mask >> block) & 1);
    if (!members.every((block) => needs[block].every((other) => (mask >> other) & 1))) continue;
    const value = members.reduce((sum, block) => sum + values[block], 0);
    if (value > best.value || (value === best.value && members.length < best.members.length))
      best = { value, members };
  }
  return best;
}
const membersOf = (inside) => [...inside.keys()].filter((block) => inside[block]);

describe("maximum closure", () => {
  it("is the smallest best closure that brute force finds, ties and cycles included", () => {
    const random = new Random("closure");
    for (let trial = 0; trial < 400; trial++) {
      const needs = randomNeeds(random, 1 + random.below(10));
      const values = Float64Array.from(needs, () => random.below(9) - 4);
      const { value, inside } = maximumClosure(values, toAdjacency(needs));
      expect({ value, members: membersOf(inside) }).toEqual(bruteForce(values, needs));
    }
  });

  it("gives the same answers when it starts from the trees of other values", () => {
    const random = new Random("warm");
    for (let trial = 0; trial < 60; trial++) {
      const needs = randomNeeds(random, 9);
      const solver = new Pseudoflow(layeredGraph(toAdjacency(needs), 1));
      for (let round = 0; round < 8; round++) {
        const values = Float64Array.from(needs, () => random.below(9) - 4);
        const { bound, inside } = solver.solve(values);
        expect({ value: bound, members: membersOf(inside) }).toEqual(bruteForce(values, needs));
      }
    }
  });
});
