/** Algorithm 1: a frontier moves through time, scenarios vote beyond it, and the plan forks where they split. */

import type { Leaf } from "../anneal/plan-search";
import type { Branching } from "../complex/schema";
import { onionOrder } from "../lp/chain";
import { copyDecisions, type Decisions } from "../plan/decisions";
import { fillToCapacity } from "../problem/policy";
import { isSmall, type Scope } from "../problem/problem";
import { type Job, type Part, partOf } from "../search/job";
import { freedomOf, improve } from "../search/steps";
import { type LookedAhead, purchasePeriod } from "./look-ahead";
import { nextDecision, type Tally, tally, type Vote } from "./threshold";

/** A plan's tree in the search's terms. Only a leaf's decisions count. */
export interface Stem extends Leaf {
  fork?: { investment: number; period: number };
  /** None, or the investing side and then the other. */
  children: Stem[];
}

/** One investment's votes at one frontier, and what came of them. */
export interface Ballot extends Tally {
  scenarios: number[];
  /** The forks that led here: each one's investment and period, and whether this side invested. */
  turns: Turn[];
  frontier: number;
  investment: number;
  votes: Vote[];
  /** False if the frontier moved on and the scenarios voted again. */
  isFinal: boolean;
}

export interface Turn {
  investment: number;
  period: number;
  invests: boolean;
}

interface Shoot extends Leaf {
  turns: Turn[];
  /** The periods before it are shared with other branches. */
  born: number;
  frontier: number;
  /** By investment: the first period in which a branching one may still be bought; the number of periods if in none. */
  openFrom: number[];
  /** Whether the schedule suits the branching purchases that the decisions now hold. */
  isFitted: boolean;
}

/** A look-ahead anneals one scenario, which is cheap, and many of them run. */
const LOOK_AHEAD_SIZE = 0.05;
const SMALL_LOOK_AHEAD_SIZE = 0.15;
const BRANCH_SIZE = 0.5;

/** Optimises each scenario alone from the scope's first free period on. With `values`, their objectives matter too. */
export function lookAheadAll(
  job: Job,
  { scenarios, decisions }: Leaf,
  scope: Scope,
  part: Part,
  values = false,
): Promise<LookedAhead[]> {
  const { seed, paperMoves, start } = job.settings;
  const usesLp = start === "lp";
  const size = isSmall(job.problem) ? SMALL_LOOK_AHEAD_SIZE : values || !usesLp ? LOOK_AHEAD_SIZE : 0;
  const order = usesLp ? onionOrder(job.problem, decisions.period) : null;
  const input = { ...scope, decisions, order, paperMoves, heat: 0.5, moves: Math.ceil(size * job.moves) };
  return Promise.all(
    scenarios.map((scenario) =>
      job.run(
        "lookAhead",
        { ...input, scenarios: [scenario], seed: `${seed}/ahead/${scope.firstFree}/${scenario}` },
        partOf(part, 1 / scenarios.length),
      ),
    ),
  );
}

export class Grower {
  readonly ballots: Ballot[] = [];
  private readonly never: number;

  constructor(
    private readonly job: Job,
    private readonly branching: Branching,
  ) {
    this.never = job.problem.complex.periods.length;
  }

  /** Grows a tree from a plan without forks. `firstVotes` are those at the start, if they are known already. */
  growFrom({ scenarios, decisions }: Leaf, part: Part, firstVotes?: LookedAhead[]): Promise<Stem> {
    const { buyFrom: openFrom } = freedomOf(this.job.problem.complex, true, ({ branching }) => branching);
    return this.grow(
      { scenarios, decisions, turns: [], born: 0, frontier: 0, openFrom, isFitted: true },
      part,
      firstVotes,
    );
  }

  private async grow(start: Shoot, part: Part, firstVotes?: LookedAhead[]): Promise<Stem> {
    let [shoot, left, known] = [start, part, firstVotes];
    while (!this.job.interrupted && this.open(shoot).length > 0) {
      const voting = { stage: `look-ahead from period ${shoot.frontier + 1}`, share: left.share * 0.25 };
      const looked = known ?? (await this.vote(shoot, voting));
      [left, known] = [known ? left : partOf(left, 0.75), undefined];
      if (this.job.interrupted) break;
      const { decision, frontier } = this.count(shoot, looked);
      if (frontier >= this.never) break;
      shoot = this.advance(shoot, frontier);
      if (decision?.verdict === "fork") return this.fork(shoot, decision, left);
      if (decision) shoot = this.buy(shoot, decision.investment, decision.period);
    }
    const { scenarios, decisions } = await this.fit(this.advance(shoot, this.never), left);
    return { scenarios, decisions, children: [] };
  }

  private open({ openFrom, frontier }: Shoot): number[] {
    return [...openFrom.keys()].filter((index) => Math.max(frontier, openFrom[index]) < this.never);
  }

  private vote(shoot: Shoot, part: Part): Promise<LookedAhead[]> {
    const buyFrom = this.job.problem.complex.investments.map(({ branching }, index) =>
      branching ? shoot.openFrom[index] : 0,
    );
    return lookAheadAll(
      this.job,
      shoot,
      { firstFree: shoot.frontier, freedom: { modes: true, buyFrom } },
      part,
    );
  }

  /**
   * Decides on the investment whose turn comes first, if its window opens at the frontier. Otherwise the frontier
   * jumps to where the next window opens, which saves the look-aheads of the periods between.
   */
  private count(shoot: Shoot, looked: LookedAhead[]): { decision?: Ballot; frontier: number } {
    const { periods } = this.job.problem.complex;
    const { scenarios, turns, frontier } = shoot;
    const ballots = this.open(shoot).map((investment): Ballot => {
      const votes = looked.map((scenario) => scenario.votes[investment]);
      const next = nextDecision(votes, periods, this.branching);
      const first = Math.max(frontier, shoot.openFrom[investment]);
      const result =
        next ??
        tally(
          votes,
          votes.some((vote) => vote !== null) ? Math.min(...votes.filter((vote) => vote !== null)) : first,
          periods,
          this.branching,
        );
      return { ...result, scenarios, turns, frontier, investment, votes, isFinal: next === null };
    });
    this.ballots.push(...ballots);
    const live = ballots.filter(({ verdict }) => verdict !== "none");
    const isDue = (ballot: Ballot): boolean =>
      ballot.window[0] <= Math.max(frontier, shoot.openFrom[ballot.investment]);
    const nextOpening = Math.min(
      this.never,
      ...live.filter((ballot) => !isDue(ballot)).map(({ window }) => window[0]),
    );
    const [decision] = live.filter(isDue).sort((a, b) => a.period - b.period);
    if (!decision || decision.period > nextOpening) {
      for (const ballot of ballots) ballot.isFinal &&= nextOpening === this.never;
      return { frontier: nextOpening };
    }
    for (const ballot of ballots) ballot.isFinal = ballot === decision;
    return { decision, frontier: decision.period };
  }

  /** Moves the frontier. A branching purchase that it passes was never agreed on, so it is pushed ahead of it. */
  private advance(shoot: Shoot, frontier: number): Shoot {
    let moved = { ...shoot, frontier };
    for (const index of this.open(shoot)) {
      const bought = purchasePeriod(this.job.problem, shoot.decisions, index);
      if (bought !== null && bought < frontier) moved = this.withPurchase(moved, index, frontier);
    }
    return moved;
  }

  private withPurchase(shoot: Shoot, index: number, period: number): Shoot {
    const { problem } = this.job;
    const { investments } = problem.complex;
    const bought = purchasePeriod(problem, shoot.decisions, index) ?? this.never;
    if (bought === period) return shoot;
    const decisions: Decisions = copyDecisions(shoot.decisions);
    const units = decisions.units[bought * investments.length + index] ?? investments[index].minUnits;
    if (bought < this.never) decisions.units[bought * investments.length + index] = 0;
    if (period < this.never) decisions.units[period * investments.length + index] = units;
    fillToCapacity(problem, decisions, Math.min(bought, period));
    return { ...shoot, decisions, isFitted: false };
  }

  private buy(shoot: Shoot, index: number, period: number): Shoot {
    return { ...this.withPurchase(shoot, index, period), openFrom: shoot.openFrom.with(index, this.never) };
  }

  /** Fits the periods that are a shoot's own to its scenarios and its branching purchases. */
  private async fit(shoot: Shoot, part: Part): Promise<Shoot> {
    if (shoot.isFitted) return shoot;
    const freedom = freedomOf(this.job.problem.complex, true, ({ branching }) => !branching);
    const { decisions } = await improve(
      this.job,
      shoot,
      { firstFree: shoot.born, freedom },
      part,
      BRANCH_SIZE,
    );
    return { ...shoot, decisions, isFitted: true };
  }

  private async fork(unfitted: Shoot, { investment, investors, period }: Ballot, part: Part): Promise<Stem> {
    const trunk = await this.fit(unfitted, partOf(part, unfitted.isFitted ? 0 : 0.2));
    const children = [true, false].map((invests) => {
      const scenarios = trunk.scenarios.filter((_, position) => investors.includes(position) === invests);
      const later = trunk.openFrom.with(investment, period + 1);
      const child = invests
        ? this.buy(trunk, investment, period)
        : { ...this.withPurchase(trunk, investment, this.never), openFrom: later };
      const turns = [...trunk.turns, { investment, period, invests }];
      return this.grow({ ...child, scenarios, turns, born: period, isFitted: false }, partOf(part, 0.4));
    });
    const { scenarios, decisions } = trunk;
    return { scenarios, decisions, fork: { investment, period }, children: await Promise.all(children) };
  }
}
