/** A mine's schedules, cut into steps of one period each. Schedules that begin alike share their first steps. */

import { depreciationOf, LEAST_RECLAIM } from "../../case/finance";
import type { Future } from "../../case/prices";
import { settingsOf } from "../../core/ledger/settings";
import { dot, mean, sum } from "../../core/math/lists";
import { type Complex, reclaimedSlot } from "../../core/model/complex";
import { type Decisions, miningLife, purchaseCost, unitsAtWork } from "../../core/model/decisions";
import { overAllBlocks } from "../../engine/problem/problem";
import type { Job } from "../../engine/search/job";
import { widthPenalties } from "../width-penalty";
import { closing } from "./options";
import { PathValuer } from "./valuer";

/** One period's work. Its money is not discounted, and is worked out as if it were done in its own period. */
export interface Step {
  /** Its position among the steps. The first stands for the mine before any work. */
  index: number;
  /** The schedule that it is a period of. */
  decisions: Decisions;
  period: number;
  before: Step | null;
  after: Step[];
  isIdle: boolean;
  /** By training orebody, and last for their mean: revenue less cost as a straight line in the prices, its intercept first. */
  cash: number[][];
  /** Likewise by orebody, with that for the width. */
  penalty: number[];
  /** By period of its schedule and investment: the units at work, less those that no orebody has a use for. */
  needs: number[][];
  purchases: number;
  depreciation: number;
  /** If work stops after it. By period: the cash and the penalty of standing idle. */
  idle: { cash: number; penalty: number }[];
  /** If the mine then closes: what its stock is worth, and its discounted penalties from then on. */
  closed: { stock: number; penalty: number };
  /** The first period by which some ground that is left must be mined. */
  due: number;
}

/** Slopes are measured between the mean price and this multiple of it. */
const HIGHER = 1.5;

/** What stopping after a period leaves. One orebody stands for all, since little depends on the stock. */
function stoppedAfter(
  { source, problem }: Job,
  decisions: Decisions,
  period: number,
  prices: number[][],
): Pick<Step, "idle" | "closed" | "due"> {
  const { periods } = source.complex;
  const stopped = overAllBlocks(source, problem, closing(problem).takeIn(decisions, period + 1));
  const path = new PathValuer(source, stopped, { admission: problem.admission, leastLife: period + 1 });
  const future = { realization: source.training[0], prices };
  const idle = path
    .accounts(future, periods.length)
    .periods.map(({ cash, penalties }) => ({ cash, penalty: sum(penalties) }));
  const shut = path.accounts(future).periods;
  const later = shut.map(({ penalties }, at) =>
    at > period ? periods[at].riskDiscount * sum(penalties) : 0,
  );
  return {
    idle,
    closed: { stock: shut[period]?.closingValue ?? 0, penalty: sum(later) },
    due:
      problem.geometry?.due.reduce(
        (first, due, block) => (decisions.period[block] > period ? Math.min(first, due) : first),
        periods.length,
      ) ?? periods.length,
  };
}

/** `uses` holds the value of each target, by orebody. */
function unitsNeeded(complex: Complex, decisions: Decisions, period: number, uses: number[][]): number[] {
  const { upper } = settingsOf(complex, decisions, period);
  return complex.investments.map(({ adds }, index) => {
    const spare = adds.map(({ target, amount }) => {
      const room = upper[target] - Math.max(...uses.map((use) => use[target]));
      const added = amount * (complex.targets[target].isRate ? complex.periods[period].length : 1);
      return added > 0 ? Math.max(0, Math.floor(room / added)) : 0;
    });
    return Math.max(0, unitsAtWork(complex, decisions, index, period) - Math.min(...spare));
  });
}

export class Steps {
  readonly all: Step[];

  /** `prices` are the mean ones. The first step takes its idle periods from `base`. */
  constructor(
    private readonly job: Job,
    private readonly prices: number[][],
    base: Decisions,
  ) {
    const nothing = { isIdle: false, cash: [], penalty: [], needs: [], purchases: 0, depreciation: 0 };
    this.all = [
      {
        index: 0,
        decisions: base,
        period: -1,
        before: null,
        after: [],
        ...nothing,
        ...stoppedAfter(job, base, -1, prices),
      },
    ];
  }

  /** Adds a schedule that is the same as that of `from` up to and with that step. Returns all its steps, in order. */
  add(decisions: Decisions, from: Step): Step[] {
    const { job, prices } = this;
    const { source, problem } = job;
    const { complex } = source;
    const whole = overAllBlocks(source, problem, decisions);
    const raised = complex.priceNames.map((_, price) =>
      prices.map((row) => row.with(price, HIGHER * row[price] || 1)),
    );
    const path = new PathValuer(source, whole, problem);
    const piles = [...complex.sites.keys()].filter((site) => complex.sites[site].kind === "stockpile");
    const resultsOf = (future: Future) =>
      path.accounts(future, complex.periods.length).periods.map(({ cash, penalties, slots }) => ({
        cash,
        penalty: sum(penalties),
        uses: complex.targets.map(({ site, slot }) => slots[site][slot]),
        reclaims: piles.some((pile) => slots[pile][reclaimedSlot(complex)] > LEAST_RECLAIM),
      }));
    // By orebody, path of prices and period.
    const results = source.training.map((realization) =>
      [prices, ...raised].map((own) => resultsOf({ realization, prices: own })),
    );
    const reclaims = complex.periods.map((_, period) => results.some(([base]) => base[period].reclaims));
    const life = Math.max(miningLife(complex, decisions.period), 1 + reclaims.lastIndexOf(true));
    const [width, { usual }] = [widthPenalties(source, whole.period), depreciationOf(complex, decisions)];
    const needs = complex.periods.map((_, period) =>
      unitsNeeded(
        complex,
        decisions,
        period,
        results.map(([base]) => base[period].uses),
      ),
    );
    let before = from;
    for (let period = from.period + 1; period < life; period++) {
      const lines = results.map(([base, ...others]) => {
        const { cash } = base[period];
        const slopes = others.map(
          (other, price) =>
            (other[period].cash - cash) / (raised[price][period][price] - prices[period][price]),
        );
        return [cash - dot(slopes, prices[period]), ...slopes];
      });
      const penalties = results.map(([base]) => base[period].penalty + width[period]);
      const step: Step = {
        index: this.all.length,
        decisions,
        period,
        before,
        after: [],
        isIdle: !reclaims[period] && !decisions.period.includes(period),
        cash: [...lines, lines[0].map((_, term) => mean(lines.map((line) => line[term])))],
        penalty: [...penalties, mean(penalties)],
        needs,
        purchases: purchaseCost(complex, decisions, period),
        depreciation: usual[period],
        ...stoppedAfter(job, decisions, period, prices),
      };
      before.after.push(step);
      this.all.push(step);
      before = step;
    }
    return stepsUpTo(before);
  }
}

/** The steps that lead to one, and that one. */
export const stepsUpTo = (step: Step): Step[] => (step.before ? [...stepsUpTo(step.before), step] : []);
