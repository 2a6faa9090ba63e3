/** The limits on where and when a mine digs: excluded ground, ground that must be mined, and designed pushbacks. */

import { InputError } from "../core/errors";
import type { Adjacency } from "../core/model/adjacency";
import { carryUpward } from "../core/model/adjacency";
import { type Complex, TIME_TOLERANCE } from "../core/model/complex";
import { widthInBlocks } from "../deposit/bench";
import { centroidOf } from "../deposit/block-model";
import { LIMITS } from "../support/limits";
import { blocksWhere } from "./condition";
import { givenSchedule } from "./given-schedule";
import type { Orebody } from "./orebody";
import type { CaseSpec } from "./schema";
import { sinkingSpans } from "./sinking";
import { yearsUntil } from "./years";

/** What a case says of where and when a mine may dig, by the mine's block numbers. */
export interface Ground {
  /** 1 for a block that may not be mined, or that lies under one. */
  excluded?: Uint8Array;
  /** The last period, from 0, in which a block may be mined; the number of periods if nothing demands it. */
  due?: Int16Array;
  /** The designed pushback, from 0 and without gaps, or -1. No block's is earlier than that of one above it. */
  pushback?: Int16Array;
  /** The number that each of those pushbacks has in the block model. */
  pushbackNumbers?: number[];
  /** With `moveWalls`, the designed pushbacks are here, and limit nothing. */
  startingPushback?: Int16Array;
  /** The mine's own schedule, by periods from 0. It limits nothing either. */
  schedule?: Int16Array;
}

interface MineContext {
  spec: CaseSpec;
  complex: Complex;
  orebody: Orebody;
  /** Asked for only when needed, since the arcs of a large model take seconds. */
  predecessors(): Adjacency;
  /** Where the mine stands in the case, for messages. */
  field: string;
}

/** Reads a mine's limits, and refuses those that cannot be met. Lesser faults go to the orebody's warnings. */
export function groundOf(context: MineContext): Ground {
  checkMineable(context);
  const excluded = excludedBlocks(context);
  const ground = { excluded, ...designedPushbacks(context, excluded) };
  const schedule = givenSchedule(context.complex, context.orebody, context.field);
  return { ...ground, due: dueBlocks(context, ground), schedule };
}

const blockAt = ({ model }: Orebody, block: number): string =>
  `block at (${centroidOf(model, block).join(", ")})`;

function checkMineable({ orebody: { mine, model }, field }: MineContext): void {
  const { width, sinkingRate } = mine.mineable ?? {};
  const { size, blockSize } = model.grid;
  if (width && widthInBlocks(model, width).some((blocks, axis) => blocks > size[axis]))
    throw new InputError(
      `A width of ${width} m is greater than the model, which is ${size[0] * blockSize[0]} by ${size[1] * blockSize[1]} m in plan. Lower it, or check the block size.`,
      { field: `${field}.mineable.width` },
    );
  if (sinkingRate && sinkingRate / blockSize[2] < 1 - TIME_TOLERANCE)
    throw new InputError(
      `${sinkingRate} m a year is less than one bench of ${blockSize[2]} m, so no block could be mined. Give the rate in metres a year, not benches.`,
      { field: `${field}.mineable.sinkingRate` },
    );
}

function blocksMeeting({ spec, orebody }: MineContext, condition: string, field: string): Uint8Array {
  const blocks = blocksWhere(orebody.typicalColumns, condition, field, spec);
  if (!blocks.includes(1))
    orebody.warnings.push(`${orebody.mine.name}: no block meets the condition "${condition}" of ${field}.`);
  return blocks;
}

/** Also marks every block that needs a marked one. */
export function markBlocksBelow(marks: Uint8Array, { start, blocks }: Adjacency): void {
  for (let block = marks.length - 1; block >= 0; block--)
    for (let arc = start[block]; arc < start[block + 1] && !marks[block]; arc++)
      marks[block] = marks[blocks[arc]];
}

function excludedBlocks(context: MineContext): Uint8Array | undefined {
  const { exclude } = context.orebody.mine;
  if (exclude === undefined) return undefined;
  const field = `${context.field}.exclude`;
  const excluded = blocksMeeting(context, exclude, field);
  markBlocksBelow(excluded, context.predecessors());
  if (!excluded.includes(0))
    throw new InputError(
      "Every block is excluded, or lies under one that is. The condition must hold where mining is NOT allowed.",
      { field },
    );
  return excluded;
}

function designedPushbacks(context: MineContext, excluded?: Uint8Array): Ground {
  const { orebody } = context;
  const { name, pushbackColumn, moveWalls, mineable } = orebody.mine;
  if (moveWalls && (pushbackColumn === undefined || !mineable?.width))
    throw new InputError(
      'This moves the walls of your pushbacks within a working width. Give both "pushbackColumn" and "mineable.width".',
      {
        field: `${context.field}.moveWalls`,
      },
    );
  if (pushbackColumn === undefined) return {};
  const field = `${context.field}.pushbackColumn`;
  const refuse = (problem: string): never => {
    throw new InputError(`${problem} Number the pushbacks from 1, and put 0 outside the pit.`, { field });
  };
  const { values, labels, isSimulated } = orebody.typicalColumns.get(pushbackColumn, field);
  if (labels) refuse(`The column "${pushbackColumn}" holds text, such as "${labels.at(-1)}".`);
  if (isSimulated) refuse(`The column "${pushbackColumn}" differs between realizations.`);
  const invalid = values.findIndex((value) => value < 0 || value % 1 > 0);
  if (invalid >= 0) refuse(`The ${blockAt(orebody, invalid)} is in pushback ${values[invalid]}.`);
  const given = [...new Set(values)].filter((value) => value > 0).sort((a, b) => a - b);
  if (given.length > LIMITS.pushbacks)
    refuse(`${given.length} pushbacks are over the limit of ${LIMITS.pushbacks}.`);
  const outside = given.length;
  const drawn = Int16Array.from(values, (value) => (value > 0 ? given.indexOf(value) : outside));
  const allowed = drawn.map((rank, block) => (excluded?.[block] ? outside : rank));
  const nested = allowed.slice();
  carryUpward(nested, context.predecessors());
  const kept = [...given.keys()].filter((rank) => nested.includes(rank));
  if (kept.length === 0) refuse(`No block that may be mined has a pushback in "${pushbackColumn}".`);
  const changes = (from: Int16Array, to: Int16Array): number =>
    from.reduce((count, rank, block) => count + Number(rank !== to[block]), 0);
  const [dropped, forward] = [changes(drawn, allowed), changes(allowed, nested)];
  if (dropped > 0)
    orebody.warnings.push(
      `${name}: ${dropped} blocks of the designed pushbacks are excluded, or lie under excluded ground, and are left out.`,
    );
  if (forward > 0)
    orebody.warnings.push(
      `${name}: the designed pushbacks are steeper than the slope in places, so ${forward} blocks above them were brought forward into the pushback that needs them.`,
    );
  const pushback = nested.map((rank) => kept.indexOf(rank));
  return moveWalls
    ? { startingPushback: pushback }
    : { pushback, pushbackNumbers: kept.map((rank) => given[rank]) };
}

function dueBlocks(context: MineContext, { excluded, pushback }: Ground): Int16Array | undefined {
  const { orebody, complex } = context;
  const { periods } = complex;
  if (!orebody.mine.mustMine?.length) return undefined;
  const due = new Int16Array(orebody.model.blockCount).fill(periods.length);
  const earliest = earliestPeriods(context);
  orebody.mine.mustMine.forEach(({ when, byYear }, index) => {
    const field = `${context.field}.mustMine[${index}]`;
    const years = yearsUntil(complex, byYear);
    const last = periods.findLastIndex(({ start, length }) => start + length <= years + TIME_TOLERANCE);
    if (last < 0)
      throw new InputError(
        `No period ends by year ${byYear}. Raise it to ${periods[0].length + byYear - years} or more.`,
        {
          field: `${field}.byYear`,
        },
      );
    for (const [block, isForced] of blocksMeeting(context, when, `${field}.when`).entries()) {
      if (!isForced) continue;
      const refuse = (problem: string): never => {
        throw new InputError(`The ${blockAt(orebody, block)} must be mined, but ${problem}`, { field });
      };
      if (excluded?.[block])
        refuse('it is excluded, or lies under ground that is. Narrow this condition or "exclude".');
      if (pushback?.[block] === -1)
        refuse(
          "it lies outside the designed pushbacks. Narrow this condition, or give the block a pushback.",
        );
      if (earliest && earliest[block] > last) {
        const reached = periods[earliest[block]];
        refuse(
          `it is too deep to reach by year ${byYear} at ${orebody.mine.mineable?.sinkingRate} m a year. ` +
            (reached
              ? `Allow until year ${Number((reached.start + reached.length + byYear - years).toFixed(3))}, or raise the sinking rate.`
              : "Add periods, or raise the sinking rate."),
        );
      }
      due[block] = Math.min(due[block], last);
    }
  });
  carryUpward(due, context.predecessors());
  return due;
}

/** The first period in which each block can be reached, if every column sinks as fast as it may. */
function earliestPeriods({
  orebody: { mine, model },
  complex: { periods },
  predecessors,
}: MineContext): Int16Array | undefined {
  const rate = mine.mineable?.sinkingRate;
  if (rate === undefined) return undefined;
  const spans = sinkingSpans(periods, rate, model.grid.blockSize[2]);
  const spansOver = periods.map((_, period) =>
    spans.filter(({ first, last }) => first <= period && period <= last),
  );
  const { start, blocks } = predecessors();
  const earliest = new Int16Array(model.blockCount);
  // By column, the periods of its blocks so far, from the top down.
  const columns = new Map<number, number[]>();
  for (let block = model.blockCount - 1; block >= 0; block--) {
    const column = model.ix[block] + model.grid.size[0] * model.iy[block];
    const above = columns.get(column) ?? [];
    let period = 0;
    for (let arc = start[block]; arc < start[block + 1]; arc++)
      period = Math.max(period, earliest[blocks[arc]]);
    while (spansOver[period]?.some(({ first, benches }) => (above.at(-benches) ?? -1) >= first)) period++;
    earliest[block] = period;
    above.push(period);
    columns.set(column, above);
  }
  return earliest;
}
