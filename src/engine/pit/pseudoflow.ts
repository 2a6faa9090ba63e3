import { Forest } from "./forest";

/**
 * Node `n` needs the nodes `n + steps[i]`, for i from `firstStep[n]` to `endStep[n] - 1`. As steps are
 * relative, all cells of a grid, or all periods of a block, share one list.
 */
export interface StepGraph {
  firstStep: Int32Array;
  endStep: Int32Array;
  steps: Int32Array;
}

const NONE = -1;
/** The label of a node that is not in the problem. */
const ABSENT = -2;
/** The label of a node from which no path leads to a deficit. */
const SETTLED = -3;
/** `stop` may read the clock, so it is asked only once in 16,384 steps. */
const STOP_CHECK_MASK = 0x3fff;

/**
 * Hochbaum's pseudoflow algorithm for the maximum closure, highest label first.
 *
 * Ore pays for the waste above it by sending value along precedence arcs. Arcs that carry value form
 * trees, and only a tree's root holds an excess or a deficit. A tree with excess is hung under a node
 * that it needs and pushes its excess on; labels, which never overstate the distance to a deficit,
 * choose that node. Whatever the remaining excess can reach at the end is the closure.
 */
export class Pseudoflow {
  private readonly forest: Forest;
  /** At a root its excess; elsewhere the value on the arc to its parent. */
  private readonly amount: Float64Array;
  /** 1 if a node needs its parent, 0 if the parent needs it. */
  private readonly needsParent: Uint8Array;
  private readonly label: Int32Array;
  private readonly nextStep: Int32Array;
  private readonly labelCount: Int32Array;
  /** Roots with excess wait in one queue per label. */
  private readonly queueHead: Int32Array;
  private readonly queueTail: Int32Array;
  private readonly queueNext: Int32Array;
  private readonly list: Int32Array;
  private highest = 0;

  /**
   * With `newestFirst`, a label's queue gives up the root that joined it last. On a grid that root's cells are still
   * in the processor's cache.
   */
  constructor(
    private readonly graph: StepGraph,
    private readonly newestFirst = false,
  ) {
    const nodes = graph.firstStep.length;
    this.forest = new Forest(nodes);
    this.amount = new Float64Array(nodes);
    this.needsParent = new Uint8Array(nodes);
    this.label = new Int32Array(nodes);
    this.nextStep = new Int32Array(nodes);
    this.labelCount = new Int32Array(nodes + 3);
    this.queueHead = new Int32Array(nodes + 3).fill(NONE);
    this.queueTail = new Int32Array(nodes + 3);
    this.queueNext = new Int32Array(nodes);
    this.list = new Int32Array(nodes);
  }

  /**
   * Finds the smallest closure of most value, starting from the trees of the last call. Nodes whose
   * value is NaN are left out, and arcs to them ignored. If `stop` ends the search early, `inside` is
   * missing, and `bound` is still no less than the best closure's value.
   */
  solve(values: Float64Array, stop?: () => boolean): { bound: number; inside?: Uint8Array } {
    this.start(values);
    let stopped = false;
    for (let count = 1; this.highest > 0; count++) {
      const root = this.queueHead[this.highest];
      if (root === NONE) this.highest--;
      else {
        this.queueHead[this.highest] = this.queueNext[root];
        if (stopped) continue;
        // With no node one label down, no path leads from here to a deficit.
        if (this.labelCount[this.highest - 1] === 0) this.settle(root);
        else this.advance(root);
        if ((count & STOP_CHECK_MASK) === 0 && stop?.()) stopped = true;
      }
    }
    const { bound, roots } = this.listExcess();
    return stopped ? { bound } : { bound, inside: this.reach(roots) };
  }

  /** Routes new values along the old trees, cutting the arcs that would have to carry them backwards. */
  private start(values: Float64Array): void {
    const { forest, amount, label, list, needsParent } = this;
    amount.set(values);
    this.nextStep.set(this.graph.firstStep);
    this.labelCount.fill(0);
    label.fill(NONE);
    for (let root = 0; root < values.length; root++) {
      if (forest.parent[root] !== NONE || label[root] !== NONE) continue;
      const size = forest.collect(root, list);
      for (let index = size - 1; index > 0; index--) {
        const node = list[index];
        const parent = forest.parent[node];
        const carried = needsParent[node] ? amount[node] : -amount[node];
        if (carried > 0 && !Number.isNaN(amount[parent])) {
          amount[parent] += amount[node];
          amount[node] = carried;
        } else forest.cut(node);
      }
      for (let index = 0; index < size; index++) {
        const node = list[index];
        const parent = forest.parent[node];
        if (parent !== NONE) label[node] = label[parent];
        else if (amount[node] > 0) {
          label[node] = 1;
          this.enqueue(node);
        } else label[node] = Number.isNaN(amount[node]) ? ABSENT : 0;
        if (label[node] >= 0) this.labelCount[label[node]]++;
      }
    }
  }

  private enqueue(root: number): void {
    if (this.label[root] === 0) this.raiseFromLabelZero(root);
    const label = this.label[root];
    const head = this.queueHead[label];
    if (head === NONE || this.newestFirst) this.queueHead[label] = root;
    else this.queueNext[this.queueTail[label]] = root;
    this.queueTail[label] = root;
    this.queueNext[root] = this.newestFirst ? head : NONE;
    if (label > this.highest) this.highest = label;
  }

  /**
   * A root that gains an excess must leave label 0. Its descendants go with it, as no child's label may be below
   * its parent's.
   */
  private raiseFromLabelZero(root: number): void {
    const { list, forest } = this;
    list[0] = root;
    for (let index = 0, size = 1; index < size; index++) {
      this.relabel(list[index]);
      for (let child = forest.firstChild[list[index]]; child !== NONE; child = forest.nextSibling[child])
        if (this.label[child] === 0) list[size++] = child;
    }
  }

  private relabel(node: number): void {
    this.labelCount[this.label[node]++]--;
    this.labelCount[this.label[node]]++;
    this.nextStep[node] = this.graph.firstStep[node];
  }

  private settle(root: number): void {
    const size = this.forest.collect(root, this.list);
    for (let index = 0; index < size; index++) {
      this.labelCount[this.label[this.list[index]]]--;
      this.label[this.list[index]] = SETTLED;
    }
  }

  /** Searches the part of a tree that shares its root's label for an arc one label down, or relabels it. */
  private advance(root: number): void {
    const { label, nextStep } = this;
    const { steps, endStep } = this.graph;
    const { parent, firstChild, nextSibling } = this.forest;
    const level = label[root];
    let node = root;
    for (;;) {
      const end = endStep[node];
      for (let step = nextStep[node]; step < end; step++)
        if (label[node + steps[step]] === level - 1) {
          nextStep[node] = step;
          const excess = this.amount[root];
          this.merge(node, node + steps[step]);
          this.push(root, excess);
          return;
        }
      nextStep[node] = end;
      let child = firstChild[node];
      for (;;) {
        while (child !== NONE && label[child] !== level) child = nextSibling[child];
        if (child !== NONE) break;
        this.relabel(node);
        if (node === root) {
          this.enqueue(root);
          return;
        }
        child = nextSibling[node];
        node = parent[node];
      }
      node = child;
    }
  }

  /** Makes `from` the root of its tree and hangs it under `needed`. */
  private merge(from: number, needed: number): void {
    const { forest, amount, needsParent } = this;
    let parent = needed;
    let carried = 0;
    let needs = 1;
    for (let node = from; node !== NONE; ) {
      const oldParent = forest.parent[node];
      const oldCarried = amount[node];
      const oldNeeds = needsParent[node];
      if (oldParent !== NONE) forest.cut(node);
      forest.link(node, parent);
      amount[node] = carried;
      needsParent[node] = needs;
      parent = node;
      carried = oldCarried;
      needs = 1 - oldNeeds;
      node = oldParent;
    }
  }

  /** Sends a former root's excess to the new root, splitting the tree where an arc cannot take it all. */
  private push(from: number, sent: number): void {
    const { forest, amount, needsParent } = this;
    let excess = sent;
    let node = from;
    for (let parent = forest.parent[node]; parent !== NONE; parent = forest.parent[node]) {
      const carried = amount[node];
      if (needsParent[node]) amount[node] = carried + excess;
      else if (carried >= excess) amount[node] = carried - excess;
      else {
        forest.cut(node);
        amount[node] = excess - carried;
        this.enqueue(node);
        excess = carried;
        if (excess === 0) return;
      }
      node = parent;
    }
    const before = amount[node];
    amount[node] = before + excess;
    if (before <= 0 && before + excess > 0) this.enqueue(node);
  }

  private listExcess(): { bound: number; roots: number } {
    let bound = 0;
    let roots = 0;
    for (let node = 0; node < this.amount.length; node++)
      if (this.amount[node] > 0 && this.forest.parent[node] === NONE) {
        bound += this.amount[node];
        this.list[roots++] = node;
      }
    return { bound, roots };
  }

  /** All that the listed roots reach, along precedence arcs and back along arcs that carry value. */
  private reach(roots: number): Uint8Array {
    const { list, label, amount, forest } = this;
    const { firstStep, endStep, steps } = this.graph;
    const inside = new Uint8Array(list.length);
    let size = roots;
    for (let index = 0; index < roots; index++) inside[list[index]] = 1;
    const visit = (node: number): void => {
      if (inside[node] || label[node] === ABSENT) return;
      inside[node] = 1;
      list[size++] = node;
    };
    for (let index = 0; index < size; index++) {
      const node = list[index];
      for (let step = firstStep[node]; step < endStep[node]; step++) visit(node + steps[step]);
      if (forest.parent[node] !== NONE && amount[node] > 0) visit(forest.parent[node]);
      for (let child = forest.firstChild[node]; child !== NONE; child = forest.nextSibling[child])
        if (amount[child] > 0) visit(child);
    }
    return inside;
  }
}
