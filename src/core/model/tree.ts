/** A tree of decisions. A saved plan, a plan under search and a plan that is being drafted differ only in their data. */
export type Tree<Data, Fork> = Data & {
  fork?: Fork;
  /** None, or two: the branch that takes the fork's option, then the one that does not. */
  children: Tree<Data, Fork>[];
};

export const nodesOf = <Node extends { children: Node[] }>(node: Node): Node[] => [
  node,
  ...node.children.flatMap((child) => nodesOf(child)),
];

export const leavesOf = <Node extends { children: Node[] }>(node: Node): Node[] =>
  nodesOf(node).filter(({ children }) => children.length === 0);
