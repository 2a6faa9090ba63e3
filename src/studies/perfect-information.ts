/** The value of perfect information: what a planner would gain who knew the orebody, and its prices, from the start. */

import { fullFreedom } from "../core/anneal/scope";
import { bestOf, mean } from "../core/math/lists";
import type { Decisions } from "../core/model/decisions";
import { isSmall } from "../core/model/problem";
import { portionOf, type Stage } from "../core/tasks";
import type { Job } from "../engine/search/job";
import { retimeAndAnneal } from "../engine/search/steps";
import { valuedTree, type Worth } from "../mine/reacting/valuer";
import { pairedGain } from "../support/statistics";
import type { Comparison } from "./comparison";
import { planWithoutForks } from "./without-forks";

/** How many realizations are planned alone. Each takes nearly as long as the static plan, which is cheap in a tiny case. */
const SAMPLE = { quick: 5, standard: 6, thorough: 15, cheap: 40 };
/** Shares of the progress bar. */
const PROGRESS = { afresh: 0.8, again: 0.15, control: 0.05 };

/** So many positions among some values, spread evenly from the lowest value to the highest. */
export function spreadOver(values: number[], count: number): number[] {
  const ranked = [...values.keys()].sort((a, b) => values[a] - values[b]);
  if (count >= ranked.length) return ranked;
  return Array.from(
    { length: count },
    (_, index) => ranked[Math.floor(((index + 0.5) * ranked.length) / count)],
  );
}

/** What a path earns in each training realization, once it has been told when to stop for those that it was made for. */
function worthsOf(job: Job, decisions: Decisions, scenarios: number[]): Worth[] {
  const { source } = job;
  const { path } = valuedTree(job, { scenarios, decisions, children: [] });
  return source.training.map((realization) =>
    path.worth({ realization, prices: source.scenario(realization).prices }),
  );
}

/**
 * Plans a sample of the realizations alone: afresh, as the static plan was made, and from that plan. Each is set
 * against the best single plan for all. A search may be lucky, so every plan that was found competes for both places,
 * and realizations that are all alike give exactly 0. `known` are plans without forks that pay for their fleet.
 */
export async function perfectInformation(
  whole: Job,
  known: Decisions[],
  stage: Stage,
): Promise<Pick<Comparison, "valueOfPerfectInformation" | "npvOfPerfectInformation" | "plannedAlone">> {
  // It is a difference of means, whatever the case's risk.
  const job = whole.risk ? whole.under(undefined) : whole;
  const { problem, settings, source, training } = job;
  const scope = { firstFree: 0, freedom: fullFreedom(problem.complex) };
  const valued = (decisions: Decisions, scenarios = training) => ({
    decisions,
    worths: worthsOf(job, decisions, scenarios),
  });
  const forAll = ({ worths }: { worths: Worth[] }): number => mean(worths.map(({ objective }) => objective));
  const plans = known.map((decisions) => valued(decisions));
  const staticPlan = bestOf(plans, forAll);
  const isCheap = isSmall(problem) && !problem.geometry?.isDesigned;
  const sample = spreadOver(
    staticPlan.worths.map(({ objective }) => objective),
    isCheap ? SAMPLE.cheap : SAMPLE[settings.effort],
  );
  if (training.length > 1 && !job.interrupted) {
    const alone = await Promise.all(
      sample.map(async (scenario) => {
        const scenarios = [scenario];
        const part = (share: number): Stage => ({
          ...portionOf(stage, share / sample.length),
          id: `${stage.id}/${scenario}`,
        });
        const afresh = await planWithoutForks(job, scope.freedom, part(PROGRESS.afresh), {
          scenarios,
          isConventionalMade: true,
        });
        // The static plan was searched again for each step of the ladder, so this one gets a further round too.
        const paths = await Promise.all(
          [afresh, { scenarios, decisions: staticPlan.decisions }].map((from) =>
            retimeAndAnneal(job, from, scope, part(PROGRESS.again / 2), { name: "again" }),
          ),
        );
        return [afresh, ...paths].map(({ decisions }) => valued(decisions, scenarios));
      }),
    );
    // If a fresh search found a design that is better for everyone, it shows once its cut-offs suit them all.
    const { decisions } = bestOf(
      alone.map(([afresh]) => afresh),
      forAll,
    );
    const control = await Promise.all(
      [decisions, staticPlan.decisions].map((from) =>
        retimeAndAnneal(
          job,
          { scenarios: training, decisions: from },
          scope,
          portionOf(stage, PROGRESS.control / 2),
        ),
      ),
    );
    plans.push(...alone.flat(), ...control.map((path) => valued(path.decisions)));
  }
  const shared = bestOf(plans, forAll);
  const informed = sample.map(
    (scenario) => bestOf(plans, ({ worths }) => worths[scenario].objective).worths[scenario],
  );
  const [valueOfPerfectInformation, npvOfPerfectInformation] = (["objective", "npv"] as const).map((value) =>
    pairedGain(
      sample.map((scenario) => shared.worths[scenario][value]),
      informed.map((worth) => worth[value]),
    ),
  );
  const plannedAlone = (job.interrupted ? [] : sample)
    .map((scenario) => source.training[scenario])
    .sort((a, b) => a - b);
  return { valueOfPerfectInformation, npvOfPerfectInformation, plannedAlone };
}
