/** How the value of a case depends on any of its inputs. Read this folder from here. */

import { z } from "zod";
import type { Case } from "../../case/case";
import { editedSpec, findField, type Setting } from "../../case/fields";
import { InputError } from "../../core/errors";
import { bestOf, sum } from "../../core/math/lists";
import type { Plan } from "../../core/plan/plan";
import { checkOptions, type JobOptions, jobOptionsSchema } from "../../engine/search/options";
import { branchesOf } from "../../plan/follow";
import { checkQueue } from "../../queue/watchdog";
import { METHODS, type SolveOptions } from "../solve";
import { VariantJobs } from "../variant-jobs";
import { startSchema } from "../warm-start";
import { findBreakEven, PRECISION } from "./break-even";
import {
  amountOf,
  checkDistinct,
  type Input,
  inputOf,
  scaledBy,
  tiedSchema,
  tieOf,
  type Varied,
  variedSchema,
} from "./inputs";
import { atPoint, plannedAgain, type StudyPoint, type Valuer, withFixedPlan } from "./points";

/** Settings of `study`. Give `vary` or `breakEven`. */
export interface StudyOptions extends JobOptions {
  /** One input makes a line, and two a grid. More are varied one at a time. */
  vary?: Varied[];
  /** Varies even one or two inputs one at a time, beside the case itself. */
  tornado?: boolean;
  /** The input whose value at a mean NPV of zero is sought, with any formulas that tie others to it. */
  breakEven?: string | Pick<Varied, "field" | "tied">;
  /** A plan to keep at every point. By default each point is planned again. */
  plan?: Plan;
  /** For planning again, as for `solve`. Default "static". */
  method?: SolveOptions["method"];
  /** A plan for the first point to start from. By default that point is solved afresh. */
  from?: Plan;
}

/** A field that a study sets. */
export interface StudiedField {
  field: string;
  /** Whether the points list a factor on the field, rather than its value. */
  isFactor: boolean;
  /** What they would list for the case itself. Null if the case has no single number there. */
  base: number | null;
  /** The varied field that it follows, or null if it is one. */
  tiedTo: string | null;
}

/** What `study` returns. */
export interface Study {
  case: Case;
  kind: "line" | "hill" | "tornado" | "break-even";
  isPlannedAgain: boolean;
  fields: StudiedField[];
  /** In the order of the values given, with a grid's second field changing fastest. A break-even's are in order of size. */
  points: StudyPoint[];
  /** The case itself, for a tornado or a break-even. */
  base: StudyPoint | null;
  /** As the points list it. Null unless it was sought and found. */
  breakEven: number | null;
  /**
   * The points that were searched twice, with the `meanNpv` of each search, and the widest gap between two such. Null for
   * a fixed plan, which has no noise.
   */
  noise: { range: number; repeats: { settings: StudyPoint["settings"]; meanNpvs: number[] }[] } | null;
  /** True if the job was aborted. Some points may then be missing. */
  interrupted: boolean;
  warnings: string[];
}

export const isStudy = (result: object): result is Study => "isPlannedAgain" in result;

const studyOptionsSchema = jobOptionsSchema.extend({
  vary: z.array(variedSchema).max(50, "Vary 50 fields at most").default([]),
  tornado: z.boolean().default(false),
  breakEven: z
    .union([z.string().min(1), z.strictObject({ field: z.string().min(1), tied: tiedSchema.optional() })])
    .optional(),
  plan: startSchema,
  method: z.enum(METHODS).optional(),
  from: startSchema,
});

/** So many points are searched twice, to show the noise. */
const REPEATS = 2;
const MOST_POINTS = 400;

/** A point to value: its settings, and its place along each input, in steps from the case's own value. */
interface Wanted {
  settings: Setting[];
  place: number[];
}

const baseOf = (setting: Setting): number | null => ("value" in setting ? (setting.field.base ?? null) : 1);

const fieldsOf = (settings: Setting[]): StudiedField[] =>
  settings.map((setting, index) => ({
    field: setting.field.name,
    isFactor: "factor" in setting,
    base: baseOf(setting),
    tiedTo: index > 0 ? settings[0].field.name : null,
  }));

/** Each value's place: 0 at the case's own value, and a step more for each value further from it. */
function placesOf({ steps }: Input): number[] {
  const amounts = steps.map(([lead]) => amountOf(lead));
  const base = baseOf(steps[0][0]) ?? amounts.toSorted((a, b) => a - b)[amounts.length >> 1];
  return amounts.map((amount) => {
    const side = Math.sign(amount - base);
    return side * amounts.filter((other) => side * (other - base) > 0 && side * (amount - other) >= 0).length;
  });
}

const gridOf = (inputs: Input[]): Wanted[] =>
  inputs.reduce(
    (points: Wanted[], input) =>
      points.flatMap(({ settings, place }) =>
        placesOf(input).map((own, step) => ({
          settings: [...settings, ...input.steps[step]],
          place: [...place, own],
        })),
      ),
    [{ settings: [], place: [] }],
  );

/** The case itself comes first. */
const oneAtATime = (inputs: Input[]): Wanted[] => [
  { settings: [], place: inputs.map(() => 0) },
  ...inputs.flatMap((input, axis) =>
    placesOf(input).map((own, step) => ({
      settings: input.steps[step],
      place: inputs.map((_, at) => (at === axis ? own : 0)),
    })),
  ),
];

const distance = (a: Wanted, b?: Wanted): number =>
  sum(a.place.map((own, axis) => Math.abs(own - (b?.place[axis] ?? 0))));

/**
 * Values the points in waves, outward from the one nearest the case itself. Each starts from the nearest of an earlier
 * wave, so the plans do not depend on how many run at once. Returns them in the order of their waves.
 */
async function inWaves(
  wanted: Wanted[],
  valueAt: Valuer,
  jobs: VariantJobs,
  from?: Plan,
): Promise<Map<Wanted, StudyPoint>> {
  const first = bestOf(wanted, (own) => -distance(own));
  const found = new Map([[first, await valueAt(first.settings, from)]]);
  for (const reach of [...new Set(wanted.map((own) => distance(own, first)))].sort((a, b) => a - b)) {
    if (jobs.interrupted) break;
    const [wave, known] = [
      wanted.filter((own) => own !== first && distance(own, first) === reach),
      [...found],
    ];
    const points = await jobs.each(wave.length, (index) => {
      const [, near] = bestOf(known, ([other]) => -distance(wave[index], other));
      return valueAt(wave[index].settings, near.plan);
    });
    for (const [index, point] of points.entries()) found.set(wave[index], point);
  }
  return found;
}

/** A point that has been valued. */
type Valued = [settings: Setting[], point: StudyPoint];

/**
 * Searches two points again, with another seed. The first is started from its neighbour's plan, as all the others were.
 * The last, which is furthest from it, is solved afresh. Each keeps the better of its two plans.
 */
async function withNoise(
  valued: Valued[],
  valueAt: Valuer,
  jobs: VariantJobs,
): Promise<{ points: StudyPoint[]; noise: Study["noise"] }> {
  const points = valued.map(([, point]) => point);
  if (jobs.interrupted) return { points, noise: null };
  const [places, starts] = [
    [points.length - 1, 0],
    [undefined, (points[1] ?? points[0]).plan],
  ];
  const again = await jobs.each(REPEATS, (repeat) => valueAt(valued[places[repeat]][0], starts[repeat], 1));
  const repeats = again.map((point, repeat) => {
    const [, before] = valued[places[repeat]];
    points[places[repeat]] = bestOf([points[places[repeat]], point], ({ objective }) => objective);
    return { settings: point.settings, meanNpvs: [before.meanNpv, point.meanNpv] };
  });
  const range = Math.max(...repeats.map(({ meanNpvs: [before, after] }) => Math.abs(after - before)));
  return { points, noise: jobs.interrupted ? null : { range, repeats } };
}

type Found = Pick<Study, "kind" | "fields" | "points" | "base" | "breakEven" | "noise">;

/** What the two kinds of study share. `valuerFor` takes the number of points, for the progress bar. */
interface Context {
  source: Case;
  jobs: VariantJobs;
  valuerFor(count: number): Valuer;
  isPlannedAgain: boolean;
  from?: Plan;
}

async function varying(context: Context, vary: Varied[], tornado: boolean): Promise<Found> {
  const { source, jobs, isPlannedAgain, from } = context;
  const inputs = vary.map((varied) => inputOf(source.spec, varied));
  const isTornado = tornado || inputs.length > 2;
  checkDistinct(isTornado ? inputs.map(({ steps }) => steps[0][0]) : []);
  const wanted = isTornado ? oneAtATime(inputs) : gridOf(inputs);
  if (wanted.length > MOST_POINTS)
    throw new InputError(`${wanted.length} points are over the limit of ${MOST_POINTS}. Give fewer values.`, {
      field: "vary",
    });
  // A value that is not allowed is refused now, and not after an hour's work on the others.
  for (const { settings } of wanted) {
    checkDistinct(settings);
    await atPoint(settings, () => editedSpec(source.spec, settings));
  }
  const valueAt = context.valuerFor(wanted.length + (isPlannedAgain ? REPEATS : 0));
  const found = await inWaves(wanted, valueAt, jobs, from);
  const valued = [...found].map(([{ settings }, point]): Valued => [settings, point]);
  const repeated = isPlannedAgain ? await withNoise(valued, valueAt, jobs) : undefined;
  for (const [index, own] of [...found.keys()].entries())
    if (repeated) found.set(own, repeated.points[index]);
  const points = wanted.flatMap((own) => found.get(own) ?? []);
  return {
    kind: isTornado ? "tornado" : inputs.length === 1 ? "line" : "hill",
    fields: inputs.flatMap(({ steps }) => fieldsOf(steps[0])),
    points: isTornado ? points.slice(1) : points,
    base: isTornado ? points[0] : null,
    breakEven: null,
    noise: repeated?.noise ?? null,
  };
}

async function breakingEven(
  context: Context,
  { field: name, tied = {} }: Pick<Varied, "field" | "tied">,
): Promise<Found> {
  const { source, jobs, isPlannedAgain, from } = context;
  const field = findField(source.spec, name);
  if (field.base === 0 || field.kind === "absent")
    throw new InputError(
      "The search begins at the case's own value, and that is 0 or missing. Give the field a likely one.",
      { field: name },
    );
  const ties = Object.entries(tied).map(([other, tie]) => tieOf(source.spec, other, tie));
  const settingsAt = (factor: number): Setting[] => {
    const lead = scaledBy(field, factor);
    return [lead, ...ties.map((tie) => tie(lead, 0))];
  };
  checkDistinct(settingsAt(1));
  const precision = isPlannedAgain ? PRECISION.planned : PRECISION.fixed;
  const valueAt = context.valuerFor(precision.most);
  const { factor, tried } = await findBreakEven(
    await valueAt(settingsAt(1), from),
    (own, near) => valueAt(settingsAt(own), near.plan),
    precision,
    () => jobs.interrupted,
  );
  const valued = tried.map((own): Valued => [settingsAt(own.factor), own.point]);
  const repeated = isPlannedAgain ? await withNoise(valued, valueAt, jobs) : undefined;
  const points = repeated?.points ?? valued.map(([, point]) => point);
  return {
    kind: "break-even",
    fields: fieldsOf(settingsAt(1)),
    points: points.toSorted((a, b) => a.settings[name] - b.settings[name]),
    base: points[0],
    breakEven: factor === null ? null : amountOf(scaledBy(field, factor)),
    noise: repeated?.noise ?? null,
  };
}

/**
 * Values a case at other values of any of its numeric fields, or with a formula or a grade scaled. Each point is planned
 * again, starting from its neighbour's plan, unless a `plan` is given to keep.
 *
 * @example
 * const vary = [{ field: "prices.copperPrice", values: ["-20%", "+20%"] }];
 * const { points } = await study(await loadCase("mine.json"), { vary, effort: "quick" });
 */
export async function study(given: Case, options: StudyOptions): Promise<Study> {
  const checked = checkOptions(studyOptionsSchema, options ?? {}, given.spec.branching);
  const { vary, tornado, breakEven, plan, method, from, ...settings } = checked;
  if (vary.length > 0 === (breakEven !== undefined) || (tornado && breakEven))
    throw new InputError(
      "Give either fields to vary (--vary) or one whose break-even is sought (--break-even).",
    );
  if (plan && (from || method))
    throw new InputError(
      "A plan that is kept is not planned again, so it takes no method and no start. Remove one or the other.",
      { field: "plan" },
    );
  const known = plan ?? from;
  if (known) branchesOf(given, known);
  await checkQueue(settings);
  const [source, jobs] = [known ? given.withClusters(known.clusters) : given, new VariantJobs(settings)];
  const context = {
    source,
    jobs,
    from,
    isPlannedAgain: !plan,
    valuerFor: (count: number) =>
      plan ? withFixedPlan(source, plan, jobs, count) : plannedAgain(source, method ?? "static", jobs, count),
  };
  const found = await jobs.finish(
    breakEven === undefined
      ? varying(context, vary, tornado)
      : breakingEven(context, typeof breakEven === "string" ? { field: breakEven } : breakEven),
  );
  return {
    case: given,
    isPlannedAgain: !plan,
    ...found,
    interrupted: jobs.interrupted,
    warnings: [...given.warnings],
  };
}
