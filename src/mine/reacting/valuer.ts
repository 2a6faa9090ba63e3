/** Values a plan in thousands of futures. The accounts are the ledger's own, but each orebody's blocks are added up once. */

import type { Case } from "../../case/case";
import { countsLifeTotals } from "../../case/finance";
import type { Future } from "../../case/prices";
import { ruleInvests } from "../../core/branching/rule";
import type { SearchNode } from "../../core/branching/tree";
import { type Settings, settingsOf } from "../../core/ledger/settings";
import type { Complex } from "../../core/model/complex";
import { type Decisions, miningLife } from "../../core/model/decisions";
import { leavesOf, type Tree } from "../../core/model/tree";
import type { MaterialClusters, Quantity, Rule } from "../../core/plan/plan";
import { overAllBlocks } from "../../engine/problem/problem";
import type { Job } from "../../engine/search/job";
import { withEnd } from "../finance/stopping";
import { accountsOf, type Haulage, haulageOf, type PathTerms } from "../ledger";
import { HardFlow } from "../overflow/hard-flow";
import { widthPenalty } from "../width-penalty";
import { bandsAt, inBands } from "./cut-off-rule";
import { measure } from "./quantity";

export interface Worth {
  npv: number;
  objective: number;
}

/** Making a flow takes longer than running it. */
const flowsByComplex = new WeakMap<Complex, HardFlow[]>();

/** One path of a plan, on all the case's blocks. */
export class PathValuer {
  private width?: number;
  /** The periods whose accounts can hold anything. */
  private readonly count: number;
  /** By band, from -1: the path if every period were in that band. */
  private readonly routed = new Map<
    number,
    { decisions: Decisions; settings: Settings[]; haulages: Haulage[] }
  >();
  /** Samples are slow to read, and the same under every path of prices. */
  private readonly sampled = new Map<Quantity, number[]>();

  constructor(
    private readonly source: Case,
    readonly decisions: Decisions,
    private readonly terms: PathTerms,
    private readonly clusters: MaterialClusters[] = source.clusters,
  ) {
    const { complex } = source;
    const { investments, links, periods, sites } = complex;
    const isActive = (period: number): boolean =>
      decisions.byPrice?.[period] !== undefined ||
      investments.some((_, index) => decisions.units[period * investments.length + index] > 0) ||
      links.some(
        ({ from }, link) =>
          sites[from].kind === "stockpile" && decisions.flow[period * links.length + link] > 0,
      );
    const last = [...periods.keys()].findLastIndex(isActive);
    this.count =
      complex.finance && !countsLifeTotals(complex)
        ? Math.max(
            last + 1,
            miningLife(complex, decisions.period),
            terms.leastLife ?? 0,
            complex.finance.leastLife,
          )
        : periods.length;
  }

  /**
   * The accounts of the first `count` periods, in which the mine is then still open. By default the cut-off is in the
   * bands that the prices call for. Read them at once: the next valuation writes over their flows.
   */
  accounts({ realization, prices }: Future, count?: number, given?: number[]): ReturnType<typeof accountsOf> {
    const { complex } = this.source;
    const bands = (given ?? bandsAt(complex, this.decisions, prices)).slice(0, count ?? this.count);
    const routed = bands.map((band) => this.inBand(band, realization));
    const { digs, life } = this.inBand(-1, realization).haulage;
    const mined = routed.map(({ haulage }, period) => haulage.mined[period]);
    const flows = flowsByComplex.get(complex) ?? complex.periods.map(() => new HardFlow(complex));
    flowsByComplex.set(complex, flows);
    for (const [period, { haulage }] of routed.entries()) flows[period].loads = haulage.loads?.[period];
    const settings = routed.map((own, period) => own.settings[period]);
    return accountsOf(
      complex,
      this.decisions,
      settings,
      { mined, digs, life: count === undefined ? life : count + 1 },
      prices,
      (period) => flows[period],
    );
  }

  worth(future: Future, bands?: number[]): Worth {
    const { npv, penalty } = this.accounts(future, undefined, bands);
    this.width ??= widthPenalty(this.source, this.decisions.period);
    return { npv, objective: npv - penalty - this.width };
  }

  measure(quantity: Quantity, future: Future): number {
    const read = (): number =>
      measure(this.source, quantity, future, (count) => this.accounts(future, count));
    if (!quantity.samples) return read();
    const byRealization = this.sampled.get(quantity) ?? [];
    this.sampled.set(quantity, byRealization);
    byRealization[future.realization] ??= read();
    return byRealization[future.realization];
  }

  private inBand(band: number, realization: number): { settings: Settings[]; haulage: Haulage } {
    const { source } = this;
    const { periods } = source.complex;
    let routed = this.routed.get(band);
    if (!routed) {
      const decisions = inBands(
        this.decisions,
        periods.map(() => band),
      );
      const settings = periods.map((_, period) => settingsOf(source.complex, decisions, period));
      routed = { decisions, settings, haulages: [] };
      this.routed.set(band, routed);
    }
    const { decisions, settings, haulages } = routed;
    haulages[realization] ??= haulageOf(
      source,
      decisions,
      source.scenario(realization, this.clusters),
      undefined,
      this.terms,
    );
    return { settings, haulage: haulages[realization] };
  }
}

/** A plan's tree, ready to be valued. A node that forks has the path of one of its leaves. */
export type ValuedNode = Tree<
  { path: PathValuer },
  { rule: Pick<Rule, "quantity" | "threshold" | "investIf"> }
>;

/** A tree under search, all of whose forks have their rules. */
export function valuedTree(
  job: Pick<Job, "source" | "problem">,
  node: SearchNode,
  leastLife = 0,
): ValuedNode {
  const { source, problem } = job;
  const { fork, decisions } = node;
  const children = node.children.map((child) => valuedTree(job, child, fork?.period));
  if (fork?.rule) return { path: children[0].path, fork: { rule: fork.rule }, children };
  const terms = { admission: problem.admission, leastLife };
  const ended = withEnd(
    source,
    { scenarios: node.scenarios, decisions: overAllBlocks(source, problem, decisions) },
    terms,
  );
  return { path: new PathValuer(source, ended.decisions, terms), children: [] };
}

/** The leaf to which the rules send a future. */
export function leafFor(root: ValuedNode, future: Future): ValuedNode {
  let node = root;
  while (node.fork) {
    const { rule } = node.fork;
    const value = rule.quantity ? node.path.measure(rule.quantity, future) : 0;
    node = node.children[ruleInvests(rule, value) ? 0 : 1];
  }
  return node;
}

/** What each future earns by following the rules, and the position of its leaf. */
export function followRules(root: ValuedNode, futures: Future[]): (Worth & { leaf: number })[] {
  const leaves = leavesOf(root);
  return futures.map((future) => {
    const leaf = leafFor(root, future);
    return { ...leaf.path.worth(future), leaf: leaves.indexOf(leaf) };
  });
}
