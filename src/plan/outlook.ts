/** A plan on many paths of prices. A realization has only one, so a few dozen of them say little of what it is worth. */

import type { Case } from "../case/case";
import { type Future, hasPriceProcess } from "../case/prices";
import { riskAdjusted } from "../case/risk";
import { mean, sum } from "../core/math/lists";
import { pow } from "../core/math/pow";
import type { Plan, PlanNode } from "../core/plan/plan";
import { futuresOf } from "../mine/reacting/prospects";
import { followRules, PathValuer, type ValuedNode, type Worth } from "../mine/reacting/valuer";
import { type Gain, type Profile, pairedGain, profileOf } from "../support/statistics";
import type { Branch } from "./follow";
import { type RiskValues, riskValuesOf } from "./risk-values";

/** What a plan is worth on the held-out orebodies, each under fresh paths of prices. Every future follows the rules. */
export interface Outlook {
  futures: number;
  /** The orebodies. They are the training ones only if the case holds none out. */
  on: "heldOut" | "training";
  npv: Profile;
  /** Of the mean NPV, from the number of price paths. It takes the orebodies as given. */
  standardError: number;
  /** The same, if the orebodies too are taken as a sample. Null if there is only one. */
  standardErrorWithOrebodies: number | null;
  /**
   * The mean NPV less penalties.
   * If the case has `risk`, it is a weighted sum of that mean and the mean of the worst scenarios.
   */
  objective: number;
  /** Only if the case has `risk`. */
  risk?: RiskValues;
  /** The share of the futures that take each branch. */
  branches: { name: string; probability: number }[];
}

const FUTURES = 5000;

const judgedOn = ({ heldOut }: Case): Outlook["on"] => (heldOut.length > 0 ? "heldOut" : "training");

const futuresByCase = new WeakMap<Case, Future[]>();

/** The futures on which plans are judged. They are the same for every plan, so that gains can be paired. */
export function judgingFutures(source: Case): Future[] {
  const futures =
    futuresByCase.get(source) ?? futuresOf({ source }, source[judgedOn(source)], "outlook", FUTURES);
  futuresByCase.set(source, futures);
  return futures;
}

/** Some futures' values, orebody by orebody. */
function byOrebody(futures: Future[], values: number[]): number[][] {
  const groups = new Map<number, number[]>();
  for (const [index, { realization }] of futures.entries())
    if (!groups.get(realization)?.push(values[index])) groups.set(realization, [values[index]]);
  return [...groups.values()];
}

/** Drawn futures come in pairs with opposite shocks. Only the pairs are independent. */
const pairMeans = (values: number[]): number[] =>
  values.flatMap((value, index) => (index % 2 ? (value + values[index - 1]) / 2 : []));

function varianceOfMean(values: number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => pow(value - centre, 2))) / (values.length - 1) / values.length;
}

/** The mean of some gains, one for each future. Its interval takes both the orebodies and the paths as samples. */
export function gainIn(source: Case, futures: Future[], gains: number[]): Gain {
  const groups = byOrebody(futures, gains);
  const samples = groups.length > 1 || !hasPriceProcess(source.spec) ? groups.map(mean) : pairMeans(gains);
  const {
    mean: centre,
    low,
    high,
  } = pairedGain(
    samples.map(() => 0),
    samples,
  );
  // Where only some futures count, the orebodies have unequal numbers of them.
  const shifted = (bound: number | null): number | null =>
    bound === null ? null : bound + mean(gains) - centre;
  return { mean: mean(gains), low: shifted(low), high: shifted(high) };
}

/** A plan in the futures on which it is judged. */
export class JudgedPlan {
  readonly futures: Future[];
  readonly root: ValuedNode;
  readonly outcomes: (Worth & { leaf: number })[];
  readonly outlook: Outlook;

  constructor(source: Case, plan: Plan, branches: Branch[]) {
    const valued = (node: PlanNode): ValuedNode => {
      const children = node.children.map(valued);
      if (node.fork) return { path: children[0].path, fork: node.fork, children };
      const [branch] = branches.filter(({ leaf }) => leaf === node);
      return { path: new PathValuer(source, branch.decisions, branch, plan.clusters), children };
    };
    this.futures = judgingFutures(source);
    this.root = valued(plan.root);
    this.outcomes = followRules(this.root, this.futures);
    const npvs = this.outcomes.map(({ npv }) => npv);
    const groups = byOrebody(this.futures, npvs);
    const standardError = Math.sqrt(
      mean(groups.map((group) => varianceOfMean(pairMeans(group)))) / groups.length,
    );
    const { risk } = source.spec;
    this.outlook = {
      futures: npvs.length,
      on: judgedOn(source),
      npv: profileOf(npvs),
      standardError,
      standardErrorWithOrebodies:
        groups.length > 1 ? Math.max(standardError, Math.sqrt(varianceOfMean(groups.map(mean)))) : null,
      objective: riskAdjusted(
        risk,
        this.outcomes.map(({ objective }) => objective),
      ),
      ...(risk && { risk: riskValuesOf(risk, this.outcomes) }),
      branches: branches.map(({ name }, index) => ({
        name,
        probability: mean(this.outcomes.map(({ leaf }) => Number(leaf === index))),
      })),
    };
  }
}
