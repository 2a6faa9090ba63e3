/** Says where a mid-term plan falls short of its yearly plan, why, and what to do. */

import { mean, sum } from "../../core/math/lists";
import { TONNES } from "../../core/model/complex";
import type { Decisions } from "../../core/model/decisions";
import { orderOfSchedule } from "../../engine/lp/chain";
import type { FullProblem } from "../../engine/problem/problem";
import { workingWidth } from "../../mine/digging/geometry";
import { widthFaults } from "../../plan/can-be-dug";
import type { Evaluation } from "../../plan/evaluation";
import { formatMoney } from "../../support/wording";
import { FEWEST_TERMS, MOST_TERMS, parentsOf, tonnesDug } from "./case";
import { withinSinkingRate } from "./sinking";

/** A plan's first `divided` periods, each cut into `terms`. `problem` and the paths in `yearly` are those before the cut. */
interface Cut {
  problem: FullProblem;
  yearly: Decisions[];
  divided: number;
  terms: number;
  before: Evaluation;
  after: Evaluation;
}

/** A loss of this share of the objective is worth a warning. */
const NOTABLE_LOSS = 0.05;
/** So is a term that must differ from an even one by this share, and by more than a block. */
const NOTABLY_UNEVEN = 0.15;
/** An even term needs room for about this many workings, as it also takes the ends of benches. */
const WORKINGS_PER_TERM = 2;

const adviceOf = (counts: number[]): string =>
  counts.length > 0
    ? `Ask for ${counts.join(", ").replace(/, (\d+)$/, " or $1")} terms.`
    : "No number of terms suits this plan. Solve the case in terms (mid-term-case.json), and compare the two.";

/** What the sinking rate forces on a mine in any schedule: blocks that leave their year, and terms that are uneven. */
function forcedBySinking(
  { problem, yearly, divided, before }: Cut,
  mine: number,
  terms: number,
): { moved: number; isUneven: boolean } {
  const { periods } = problem.complex;
  const parents = parentsOf(periods, divided, terms);
  const tonnes = problem.scenarios[0].amounts[TONNES];
  const forced = { moved: 0, isUneven: false };
  for (const { period } of yearly) {
    const order = orderOfSchedule(problem, period);
    const [earliest, latest] = [parents.indexOf, parents.lastIndexOf].map((termOf) => {
      const wanted = period.map((year) =>
        year < periods.length ? termOf.call(parents, year) : parents.length,
      );
      return withinSinkingRate(before.case, problem, parents, order, wanted);
    });
    const blocks = [...period.keys()].filter(
      (block) => problem.mineOf[block] === mine && period[block] < periods.length,
    );
    forced.moved = Math.max(
      forced.moved,
      blocks.filter((block) => parents[earliest[block]] !== period[block]).length,
    );
    for (let term = 0; term < divided * terms; term++) {
      const ofYear = blocks.filter((block) => period[block] === parents[term]);
      const [most, least, all] = [earliest, latest, period.map(() => 0)].map((schedule) =>
        sum(ofYear.map((block) => (schedule[block] <= term ? tonnes[block] : 0))),
      );
      const even = (all * ((term % terms) + 1)) / terms;
      forced.isUneven ||=
        Math.max(even - most, least - even) > all * Math.max(NOTABLY_UNEVEN / terms, 1 / ofYear.length);
    }
  }
  return forced;
}

/** The warnings on one mine. */
function warningsAt(cut: Cut, mine: number): string[] {
  const { problem, yearly, divided, terms, before, after } = cut;
  const { name, mineable } = before.case.spec.mines[mine];
  if (!mineable) return [];
  const [wide, long] = workingWidth(before.case, mine);
  const fewestBlocks = Math.min(
    ...yearly.flatMap((path) =>
      Array.from({ length: divided }, (_, period) => tonnesDug(problem, path, mine, period).length).filter(
        Boolean,
      ),
    ),
  );
  const hasRoom = (count: number): boolean =>
    !mineable.width || fewestBlocks >= count * WORKINGS_PER_TERM * wide * long;
  const advice = (most = MOST_TERMS): string =>
    adviceOf(
      [...Array(most + 1).keys()].slice(FEWEST_TERMS).filter((count) => {
        if (!hasRoom(count)) return false;
        const { moved, isUneven } = forcedBySinking(cut, mine, count);
        return moved === 0 && !isUneven;
      }),
    );
  const { moved, isUneven } = forcedBySinking(cut, mine, terms);
  const sinking =
    "a term may sink only its share of the sinkingRate, in whole benches, and a bench must wait for those above it";
  const faultsOf = (evaluation: Evaluation): string[] =>
    evaluation.workings().flatMap((row) => (row.mine === name && mineable.width ? widthFaults(row) : []));
  const [fault] = faultsOf(before).length > 0 ? [] : faultsOf(after);
  const room = `A year mines as few as ${fewestBlocks} blocks there, and one working takes ${wide * long}.`;
  const warnings: string[] = [];
  if (moved > 0)
    warnings.push(`${moved} of the blocks of "${name}" had to move to another year: ${sinking}. ${advice()}`);
  else if (isUneven)
    warnings.push(`"${name}" cannot be mined evenly in ${terms} terms: ${sinking}. ${advice()}`);
  if (fault)
    warnings.push(
      `No way was found to keep the width of "${name}" in ${terms} terms: ${fault}. ${room} ${advice(terms - 1)}`,
    );
  else if (!hasRoom(terms) && hasUnevenTerms(cut, name))
    warnings.push(`The terms of "${name}" are uneven, to keep its width. ${room} ${advice(terms - 1)}`);
  return warnings;
}

/** Whether a term differs notably from the others of its year, in blocks. */
function hasUnevenTerms({ after, divided, terms }: Cut, name: string): boolean {
  const rows = after.mineability().filter(({ mine }) => mine === name);
  return after.branches.some(({ name: branch }) =>
    [...Array(divided).keys()].some((year) => {
      const blocks = [...Array(terms).keys()].map(
        (term) =>
          rows.find((row) => row.branch === branch && row.period === year * terms + term + 1)?.blocks ?? 0,
      );
      const even = mean(blocks);
      return blocks.some((count) => Math.abs(count - even) > 1 + NOTABLY_UNEVEN * even);
    }),
  );
}

/** A loss that no mine's limits on digging explain comes from targets that a year meets only on average. */
function lossWarnings({ before, after, terms }: Cut, isExplained: boolean): string[] {
  const loss = before.objective - after.objective;
  if (loss <= NOTABLE_LOSS * Math.abs(before.objective)) return [];
  const money = (amount: number): string => formatMoney(amount, before.case.spec.currency);
  const change = `In terms, the objective falls by ${money(loss)}, and the mean NPV changes by ${money(after.npv.mean - before.npv.mean)}.`;
  if (isExplained) return [change];
  const cure = `${terms > FEWEST_TERMS ? "Ask for fewer terms, or give" : "Give"} the case more room to stockpile, or wider targets.`;
  return [
    `${change} Each term must meet the limits and targets that a year met only as a whole, though its ore may lie under its waste. ${cure}`,
  ];
}

export function termWarnings(cut: Cut): string[] {
  const atMines = cut.before.case.mines.flatMap((_, mine) => warningsAt(cut, mine));
  return [...atMines, ...lossWarnings(cut, atMines.length > 0)];
}
