/** Finds the separate pieces of pushbacks, so that each can be a pushback of its own. */

import { bestOf, sum } from "../../core/math/lists";
import { listOf, reverseAdjacency } from "../../core/model/adjacency";
import type { Decisions } from "../../core/model/decisions";
import type { FullProblem } from "../../engine/problem/problem";
import { blockNear, type Geometry } from "../digging/geometry";
import type { Design, Panel } from "../digging/panels";
import type { Candidate } from "./design-search";
import { OUTSIDE } from "./layout";
import { spaced } from "./shell-layouts";

/** The cell itself, and those at its four sides. */
const AROUND = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** The blocks beside a block, and those directly over or under it or them, since a wall steps in as it goes down. */
function touching(geometry: Geometry, block: number, downs = [-1, 0, 1]): number[] {
  const [bench, cell, found] = [geometry.benchOf[block], geometry.cellOf[block], [] as number[]];
  const { nx } = geometry.benches[bench];
  for (const down of downs)
    for (const [dx, dy] of AROUND) {
      const other = blockNear(geometry, bench, (cell % nx) + dx, Math.floor(cell / nx) + dy, down);
      if (other >= 0) found.push(other);
    }
  return found;
}

/**
 * The pieces of some numbered groups of blocks, in order of their numbers. Two blocks of a group are in one piece if
 * they touch, or if `isTied` is set and the slope ties them. Blocks whose number is `outside` or more are left out.
 */
function piecesOf(
  problem: FullProblem,
  group: ArrayLike<number>,
  outside: number,
  isTied = true,
): number[][] {
  const { start, blocks: needed } = problem.slope;
  const parent = Int32Array.from(problem.blocks.keys());
  const rootOf = (block: number): number => {
    let root = block;
    while (parent[root] !== root) root = parent[root] = parent[parent[root]];
    return root;
  };
  const join = (block: number, other: number): void => {
    if (group[other] === group[block]) parent[rootOf(other)] = rootOf(block);
  };
  const inside = parent.filter((block) => group[block] < outside);
  for (const block of inside) {
    for (const other of touching(problem.geometry as Geometry, block, [-1, 0])) join(block, other);
    for (let arc = start[block]; isTied && arc < start[block + 1]; arc++) join(block, needed[arc]);
  }
  const pieces = new Map<number, number[]>();
  for (const block of inside) if (!pieces.get(rootOf(block))?.push(block)) pieces.set(rootOf(block), [block]);
  return [...pieces.values()].sort((a, b) => group[a[0]] - group[b[0]]);
}

/** A piece with less than this share of the pit's blocks is too small to be a pushback. */
const LEAST_PIECE = 0.01;
/** Leaves some numbers free for new pushbacks. */
const MOST_PUSHBACKS = OUTSIDE - 6;

/**
 * The same design with a number for each large piece, so that separate pits are scheduled apart. The numbers are spread
 * evenly, to leave room for new pushbacks between them. Its value is not worked out anew.
 */
export function inPieces(problem: FullProblem, candidate: Candidate): Candidate {
  const { pushback, sequence } = candidate;
  const { benches, isGiven } = problem.geometry as Geometry;
  const pieces = piecesOf(problem, pushback, OUTSIDE);
  const total = pieces.reduce((blocks, { length }) => blocks + length, 0);
  const bySize = pieces.toSorted((a, b) => b.length - a.length);
  const largestOf = (piece: number[]): number[] =>
    bySize.find(([block]) => pushback[block] === pushback[piece[0]]) as number[];
  const kept = new Set(pieces.map(largestOf));
  for (const piece of bySize)
    if (kept.size < MOST_PUSHBACKS && piece.length >= LEAST_PIECE * total) kept.add(piece);
  if (kept.size > MOST_PUSHBACKS) return candidate;
  const order = pieces.filter((piece) => kept.has(piece));
  const [renumbered, priority] = [pushback.slice(), sequence.priority.slice()];
  for (const piece of pieces) {
    const old = pushback[piece[0]];
    const number = spaced(order.indexOf(kept.has(piece) ? piece : largestOf(piece)), order.length);
    for (const block of piece) renumbered[block] = number;
    for (const [bench, { mine }] of benches.entries())
      if (!isGiven[mine])
        priority[number * benches.length + bench] = sequence.priority[old * benches.length + bench];
  }
  return { ...candidate, pushback: renumbered, sequence: { ...sequence, priority } };
}

/** The panels of a design that some path mines, in order of digging. */
export function minedPanels({ complex }: FullProblem, design: Design, paths: Decisions[]): Panel[] {
  return Array.from(design.pushback, (pushback, panel) => ({
    pushback,
    blocks: [...design.order.subarray(design.start[panel], design.start[panel + 1])],
  })).filter(({ blocks }) => paths.some(({ period }) => period[blocks[0]] < complex.periods.length));
}

/**
 * The pieces in an order in which they can be dug. Those that the slope ties together stay one, unless a part needs
 * nothing of the rest and so can go first.
 */
function piecesInOrder(problem: FullProblem, group: Int32Array, outside: number): number[][] {
  const parts = piecesOf(problem, group, outside, false);
  const partOf = new Int32Array(group.length);
  for (const [index, part] of parts.entries()) for (const block of part) partOf[block] = index;
  const needsNoOther = (block: number): boolean =>
    listOf(problem.slope, block).every(
      (other) => group[other] !== group[block] || partOf[other] === partOf[block],
    );
  const goesFirst = parts.map((part) => part.every(needsNoOther));
  return piecesOf(problem, group, outside).flatMap((piece) => {
    const first = [...new Set(piece.map((block) => partOf[block]))].filter((part) => goesFirst[part]);
    const rest = piece.filter((block) => !goesFirst[partOf[block]]);
    return [...first.map((part) => parts[part]), ...(rest.length > 0 ? [rest] : [])];
  });
}

/**
 * The same panels, with a pushback for each piece. A small piece joins the pushback that is dug just before or just
 * after it, whichever is nearer in time. Pushbacks that the case gives keep their numbers.
 */
export function onePieceEach(problem: FullProblem, all: Panel[], { period }: Decisions): Panel[] {
  const geometry = problem.geometry as Geometry;
  const isGiven = ({ blocks }: Panel): boolean => geometry.isGiven[problem.mineOf[blocks[0]]];
  const panels = all.filter((panel) => !isGiven(panel));
  const none = problem.blocks.length;
  const rank = new Int32Array(problem.blocks.length).fill(none);
  for (const { pushback, blocks } of panels) for (const block of blocks) rank[block] = pushback;
  const pieces = piecesInOrder(problem, rank, none);
  for (const [index, piece] of pieces.entries()) for (const block of piece) rank[block] = index;
  const firstRanks = panels.map(({ blocks }) => rank[blocks[0]]);
  const successors = reverseAdjacency(problem.slope);
  const sizeOf = (mine: number): number =>
    sum(pieces.map((piece) => (problem.mineOf[piece[0]] === mine ? piece.length : 0)));
  const least = geometry.isGiven.map((_, mine) => LEAST_PIECE * sizeOf(mine));
  for (const [index, piece] of pieces.entries()) {
    if (piece.length >= least[problem.mineOf[piece[0]]]) continue;
    const beside = piece.flatMap((block) => touching(geometry, block));
    const linked = piece
      .flatMap((block) => [...listOf(problem.slope, block), ...listOf(successors, block)])
      .concat(beside)
      .filter((other) => rank[other] !== none && rank[other] !== index);
    // Joining any other than the nearest in order would put the piece before one that it needs, or after one that needs it.
    const nearest = [-1, 1].flatMap((side) => {
      const onSide = linked.filter((other) => side * (rank[other] - index) > 0);
      return onSide.length > 0 ? onSide.reduce((a, b) => (side * (rank[b] - rank[a]) < 0 ? b : a)) : [];
    });
    const hosts = nearest.filter((near) => beside.some((other) => rank[other] === rank[near]));
    if (hosts.length === 0) continue;
    const host = rank[bestOf(hosts, (other) => -Math.abs(period[other] - period[piece[0]]))];
    for (const block of piece) rank[block] = host;
    pieces[host] = pieces[host].concat(piece);
  }
  const renumbered = panels
    .map(({ blocks }, panel) => ({ pushback: rank[blocks[0]], blocks, firstRank: firstRanks[panel] }))
    .sort((a, b) => a.pushback - b.pushback || a.firstRank - b.firstRank);
  return [...all.filter(isGiven), ...renumbered];
}
