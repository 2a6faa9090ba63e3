/** What a campaign's samples foretell of the ground that is left after each step of a schedule. */

import { type Campaign, samplesOfCampaign } from "../../case/drilling";
import { bestOf } from "../../core/math/lists";
import { Random } from "../../core/math/random";
import type { Decisions } from "../../core/model/decisions";
import { cellOf } from "../../deposit/block-model";
import type { Job } from "../../engine/search/job";
import { findSignals, mayForetellGain } from "../adaptive/evidence";
import { slope } from "../adaptive/readings";
import { type News, worthsOf } from "../reacting/news";
import type { Step } from "../reacting/steps";
import { explainedBy } from "./evidence";

export interface DrillNews extends News {
  /** Whether it foretells the ground beyond the schedule's pit, and not the ground that is left within it. */
  isBeyond: boolean;
  /** Whether a high reading is good news. A grade may be that of an impurity. */
  isGood: boolean;
}

/** Digits of a grade's weight: few, so that it can be printed as it is used. */
const DIGITS = 3;

/** Some ground after some step, and the means of each grade in one set of samples. Lists are by orebody. */
interface Candidate {
  step: Step;
  isBeyond: boolean;
  period: number;
  gains: number[];
  /** Positions among the campaign's samples. */
  samples: number[];
  readings: { grade: string; values: number[] }[];
}

/** What is left of some values once a straight line in a reading has been taken out. Nothing, if that is only rounding. */
function apartFrom(reading: number[], values: number[]): number[] {
  const rate = slope(reading, values);
  const isExplained = explainedBy(reading, values) > 1 - 1e-6;
  return values.map((value, orebody) => (isExplained ? 0 : value - rate * reading[orebody]));
}

/** One campaign, drilled in every training realization. */
export class Holes {
  /** Whether the samples have foretold anything more strongly than chance would. */
  isTelling = false;
  /** By its mine's block numbers. */
  private readonly blocks: number[];
  /** By sample: its position among the problem's blocks, or -1. */
  private readonly positions: number[];
  /** By grade, orebody and sample. */
  private readonly grades: { grade: string; values: Float64Array[] }[];
  private readonly worths: Float64Array[];

  constructor(
    private readonly job: Job,
    readonly campaign: Campaign,
  ) {
    const { source, problem } = job;
    const { orebody, firstBlock } = source.mines[campaign.mine];
    this.blocks = samplesOfCampaign(source.spec, orebody, campaign);
    const position = new Map(Array.from(problem.blocks, (block, at) => [block, at]));
    this.positions = this.blocks.map((block) => position.get(firstBlock + block) ?? -1);
    const sampled = source.training.map((realization) =>
      orebody.grades(realization - 1).map(([, all]) => Float64Array.from(this.blocks, (block) => all[block])),
    );
    this.grades = Object.keys(orebody.mine.grades).map((grade, index) => ({
      grade,
      values: sampled.map((own) => own[index]),
    }));
    this.worths = worthsOf(job);
  }

  /**
   * The news after some steps of one schedule. Its values are by orebody. The first call must pass a strict test of
   * significance over all its steps, and each step a lenient one.
   */
  newsAfter(decisions: Decisions, steps: Step[]): Map<Step, DrillNews[]> {
    const { settings, training } = this.job;
    const candidates = this.candidatesAfter(decisions, steps);
    const random = new Random(settings.seed).derive(`drilling/${this.campaign.name}`);
    const groups = training.map((orebody) => [orebody]);
    this.isTelling ||= findSignals(candidates, groups, random).flat().length > 0;
    const found = candidates.flatMap((candidate) => (this.isTelling ? this.forecastOf(candidate) : []));
    return new Map(
      steps.map((step) => [
        step,
        [false, true].flatMap((isBeyond) => {
          const own = found.filter((one) => one.step === step && one.news.isBeyond === isBeyond);
          // Barren samples change nothing but the rounding, and of equals the first has the fewer.
          return bestOf(own, ({ explained }) => Math.round(1e9 * explained))?.news ?? [];
        }),
      ]),
    );
  }

  /** Ground is foretold by the samples that lie in it, or by all that the campaign has. */
  private candidatesAfter(decisions: Decisions, steps: Step[]): Candidate[] {
    const { complex, mineOf } = this.job.problem;
    const never = complex.periods.length;
    const byPeriod = this.worths.map((worth) => {
      const totals = new Float64Array(never + 1);
      for (const [block, period] of decisions.period.entries())
        if (mineOf[block] === this.campaign.mine) totals[period] += worth[block];
      return totals;
    });
    const all = [...this.blocks.keys()];
    const ofAll = this.meansOf(all);
    return steps.flatMap((step) =>
      [false, true].flatMap((isBeyond) => {
        const [from, to] = isBeyond ? [never, never + 1] : [step.period + 1, never];
        const gains = byPeriod.map((totals) => totals.subarray(from, to).reduce((a, b) => a + b, 0));
        const inside = all.filter((sample) => {
          const period = decisions.period[this.positions[sample]];
          return period >= from && period < to;
        });
        const ground = { step, isBeyond, period: step.period, gains };
        const isPart = inside.length > 0 && inside.length < all.length;
        return [
          ...(isPart ? [{ ...ground, samples: inside, readings: this.meansOf(inside) }] : []),
          { ...ground, samples: all, readings: ofAll },
        ];
      }),
    );
  }

  private meansOf(samples: number[]): Candidate["readings"] {
    return this.grades.map(({ grade, values }) => ({
      grade,
      values: values.map((own) => samples.reduce((total, sample) => total + own[sample], 0) / samples.length),
    }));
  }

  /**
   * Forecasts the ground's worth from the grade that tells most, and from each other that tells something more. It is
   * scaled to the first, so that a rule reads an equivalent grade.
   */
  private forecastOf({
    step,
    isBeyond,
    gains,
    samples,
    readings,
  }: Candidate): { step: Step; news: DrillNews; explained: number }[] {
    const [main, ...others] = readings.toSorted(
      (a, b) => explainedBy(b.values, gains) - explainedBy(a.values, gains),
    );
    if (!mayForetellGain({ gains, readings: [main] })) return [];
    let { values } = main;
    const plus: Record<string, number> = {};
    for (const other of others) {
      const [ownPart, unexplained] = [other.values, gains].map((list) => apartFrom(values, list));
      if (!mayForetellGain({ gains: unexplained, readings: [{ values: ownPart }] })) continue;
      const rate = slope(ownPart, gains);
      const weight = Number(
        (rate / (slope(values, gains) - rate * slope(values, other.values))).toPrecision(DIGITS),
      );
      if (!weight || !Number.isFinite(weight)) continue;
      plus[other.grade] = weight;
      values = values.map((value, orebody) => value + weight * other.values[orebody]);
    }
    const { name, model } = this.job.source.mines[this.campaign.mine];
    const quantity: News["quantity"] = {
      kind: "samples",
      location: name,
      attribute: main.grade,
      through: step.period + 1,
      samples: {
        campaign: this.campaign.name,
        cells: samples.map((sample) => cellOf(model, this.blocks[sample])),
        ...(Object.keys(plus).length > 0 && { plus }),
      },
    };
    const news = { quantity, values: Float64Array.from(values), isBeyond, isGood: slope(values, gains) > 0 };
    return [{ step, news, explained: explainedBy(values, gains) }];
  }
}
