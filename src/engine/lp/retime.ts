import { freeInvestments, type Scope } from "../../core/anneal/scope";
import type { Decisions } from "../../core/model/decisions";
import { Margins } from "../problem/margins";
import { operatingPointOf } from "../problem/operating-point";
import type { FullProblem } from "../problem/problem";
import { atEvenPace, chainsOf, orderOfSchedule } from "./chain";
import { type Retimed, retimeOverLives } from "./life";
import { PurchaseRounding } from "./purchases";
import { RetimingProgram } from "./retiming-program";
import { spreadOf } from "./spread";

export interface RetimeOptions {
  /** What becomes of investments that do not branch: `keep` them, `round` the program's, or round and `polish`. */
  fleet: "keep" | "round" | "polish";
  /** The margins to use for a schedule that has not been annealed yet, and so has no flows worth linearising around. */
  rough?: Margins;
  /** Default: the order of the schedule. */
  order?: Int32Array;
  /**
   * Cuts the order evenly, and not at the ends of the plan's periods. Those ends were annealed to suit the plan's
   * purchases, and so favour them over any others.
   */
  impartial?: boolean;
  /** Prices every branching purchase, and each to its optimum. Slower, and worth it where the choice is final. */
  exact?: boolean;
  /** The periods for which the mine stays open. Default: the best, if the case has finance. */
  life?: number;
}

/**
 * The chunks in a period of a schedule that has not been annealed. An annealed period is a balanced mix of ore and
 * waste, and is best taken as one chunk.
 */
const ROUGH_PIECES = 3;

/** A plan in the same order of extraction, with its pace, cut-offs, modes, purchases and life chosen by linear programming. */
export async function retime(
  original: FullProblem,
  decisions: Decisions,
  scope: Scope,
  { fleet, rough, impartial, exact = false, order: given, life: givenLife }: RetimeOptions,
): Promise<Decisions> {
  const problem = original.rules.underDesign(original, decisions);
  const order = given ?? orderOfSchedule(problem, decisions.period);
  const margins = rough ?? new Margins(problem, decisions, operatingPointOf(problem, decisions));
  const period = impartial ? atEvenPace(problem, order, decisions.period, scope.firstFree) : decisions.period;
  const chains = chainsOf(problem, order, period, rough ? ROUGH_PIECES : 1);
  const spread = rough ? [] : spreadOf(problem, margins, decisions);
  const within = async (life?: number): Promise<Retimed> => {
    const retiming = await RetimingProgram.create(problem, margins, chains, decisions, scope, life, spread);
    retiming.exact = exact;
    try {
      // The program is only a guide, so numerical trouble in it costs the plan nothing.
      if (!Number.isFinite(retiming.optimise())) return { decisions, value: Number.NEGATIVE_INFINITY };
      roundPurchases(retiming, decisions, scope, fleet);
      return {
        decisions: retiming.decisions(!rough),
        value: retiming.solution.value * retiming.routing.moneyUnit,
      };
    } finally {
      retiming.dispose();
    }
  };
  const retimed =
    problem.complex.finance && givenLife === undefined
      ? await retimeOverLives(problem.complex, margins, decisions, scope.firstFree, within)
      : (await within(givenLife)).decisions;
  return problem.rules.withinDigLimits(problem, retimed, scope.firstFree);
}

function roundPurchases(
  retiming: RetimingProgram,
  { units }: Decisions,
  scope: Scope,
  fleet: RetimeOptions["fleet"],
): void {
  const { complex } = retiming.problem;
  const rounding = new PurchaseRounding(retiming, units, scope);
  const free = freeInvestments(complex, scope);
  const isBranching = (index: number): boolean => complex.investments[index].branching;
  // The fleet is still fractional here, so that its rounding cannot sway the branching investments.
  for (const index of free.filter(isBranching)) rounding.scan(index);
  for (const index of free.filter((index) => !isBranching(index)))
    rounding[fleet === "keep" ? "keep" : "dive"](index);
  if (fleet === "polish") for (const index of free) rounding.polish(index);
}
