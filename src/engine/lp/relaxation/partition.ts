import type { Adjacency } from "../../../core/model/adjacency";

/**
 * Groups of variables that the master problem moves as one. A stage is `period * destinations + destination`,
 * and variable `stage * blocks + block` is the share of the block that is mined in that stage or an earlier one.
 * No group spans two stages.
 */
export class Partition {
  readonly groupOf: Int32Array;
  /** The groups of a stage are those from `first[stage]` to `first[stage + 1] - 1`. */
  first: Int32Array;

  constructor(
    readonly blocks: number,
    readonly stages: number,
  ) {
    this.groupOf = new Int32Array(stages * blocks).map((_, node) => node / blocks);
    this.first = new Int32Array(stages + 1).map((_, stage) => stage);
  }

  get count(): number {
    return this.first[this.stages];
  }

  /** Splits groups by the keys, from 0 to `range` - 1, that `writeKeys` gives to each stage's blocks. */
  split(range: number, writeKeys: (stage: number, keys: Int32Array) => void): void {
    const { blocks, groupOf } = this;
    const keys = new Int32Array(blocks);
    const renamed = new Int32Array(this.count * range).fill(-1);
    let count = 0;
    for (let stage = 0; stage < this.stages; stage++) {
      writeKeys(stage, keys);
      for (let block = 0, node = stage * blocks; block < blocks; block++, node++) {
        const part = groupOf[node] * range + keys[block];
        if (renamed[part] < 0) renamed[part] = count++;
        groupOf[node] = renamed[part];
      }
      this.first[stage + 1] = count;
    }
  }

  /** Joins the groups of each stage that have the same share. */
  merge(shares: Float64Array): void {
    const renamed = new Int32Array(this.count);
    const first = new Int32Array(this.stages + 1);
    for (let stage = 0; stage < this.stages; stage++) {
      const levels = new Map<number, number>();
      for (let group = this.first[stage]; group < this.first[stage + 1]; group++) {
        if (!levels.has(shares[group])) levels.set(shares[group], first[stage] + levels.size);
        renamed[group] = levels.get(shares[group]) as number;
      }
      first[stage + 1] = first[stage] + levels.size;
    }
    this.first = first;
    for (let node = 0; node < this.groupOf.length; node++) this.groupOf[node] = renamed[this.groupOf[node]];
  }

  /** Pairs of groups of which the first's share cannot exceed the second's, less those that others imply. */
  precedences(predecessors: Adjacency, destinations: number): [number, number][] {
    const { blocks, groupOf, count } = this;
    const { start, blocks: above } = predecessors;
    const words = (count + 31) >> 5;
    const seen = new Int32Array(count * words);
    const needs: number[][] = Array.from({ length: count }, () => []);
    const add = (group: number, needed: number): void => {
      const word = group * words + (needed >> 5);
      if (seen[word] & (1 << needed)) return;
      seen[word] |= 1 << needed;
      needs[group].push(needed);
    };
    for (let stage = 0; stage < this.stages; stage++) {
      const offset = stage * blocks;
      if (stage + 1 < this.stages)
        for (let node = offset; node < offset + blocks; node++) add(groupOf[node], groupOf[node + blocks]);
      // The slope constrains what is mined by the end of a period, whatever its destination: only a period's last
      // stage.
      if ((stage + 1) % destinations !== 0) continue;
      for (let block = 0; block < blocks; block++) {
        const group = groupOf[offset + block];
        for (let arc = start[block], end = start[block + 1]; arc < end; arc++)
          if (groupOf[offset + above[arc]] !== group) add(group, groupOf[offset + above[arc]]);
      }
    }
    return withoutImplied(needs, words);
  }
}

/** The transitive reduction. Groups are cut along closures, so they form no cycle. */
function withoutImplied(needs: number[][], words: number): [number, number][] {
  const pairs: [number, number][] = [];
  const reaches: Int32Array[] = [];
  const visit = (group: number): Int32Array => {
    if (reaches[group]) return reaches[group];
    const reach = new Int32Array(words);
    reaches[group] = reach;
    for (const needed of needs[group]) {
      const further = visit(needed);
      for (let word = 0; word < words; word++) reach[word] |= further[word];
    }
    for (const needed of needs[group]) {
      if (!(reach[needed >> 5] & (1 << needed))) pairs.push([group, needed]);
      reach[needed >> 5] |= 1 << needed;
    }
    return reach;
  };
  for (let group = needs.length - 1; group >= 0; group--) visit(group);
  return pairs;
}
