import type { Leaf, SearchScope } from "../anneal/plan-search";
import type { Decisions } from "../model/decisions";
import type { Tree } from "../model/tree";
import { leavesOf } from "../model/tree";
import type { Rule } from "../plan/plan";
import type { Option } from "./option";

export interface SearchFork {
  option: Option;
  /** The first period in which the branches differ (t*), counted from 0. */
  period: number;
  /** Without one, a rule is fitted to the sides that the scenarios are on. */
  rule?: Rule;
}

/** A plan's tree in the search's terms. Only a leaf's decisions count. */
export type SearchNode = Tree<Leaf, SearchFork>;

/** The leaves of a tree, and how many periods each pair shares. */
export function scopeOf(root: SearchNode, periods: number): Pick<SearchScope, "leaves" | "shared"> {
  const leaves = leavesOf(root);
  const sharedBy = (node: SearchNode, pair: SearchNode[]): number => {
    const child = node.children.find((side) => pair.every((leaf) => leavesOf(side).includes(leaf)));
    return child ? sharedBy(child, pair) : (node.fork?.period ?? periods);
  };
  return {
    leaves: leaves.map(({ scenarios, decisions }) => ({ scenarios, decisions })),
    shared: leaves.map((a) => leaves.map((b) => sharedBy(root, [a, b]))),
  };
}

/** The same tree with new decisions for its leaves, in order. */
export function withDecisions(root: SearchNode, decisions: Decisions[]): SearchNode {
  const leaves = leavesOf(root);
  const copy = (node: SearchNode): SearchNode => ({
    ...node,
    decisions: decisions[leaves.indexOf(leavesOf(node)[0])],
    children: node.children.map(copy),
  });
  return copy(root);
}
