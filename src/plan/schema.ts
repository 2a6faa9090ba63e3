/** The format of a saved plan, checked when one is loaded. */

import { z } from "zod";
import { branchingSchema } from "../case/schema";
import type { Plan, PlanNode } from "../core/plan/plan";
import { OPTION_KINDS, versionOf } from "../mine/reacting/format";

const numbers = z.array(z.number());
const xyz = z.tuple([z.number(), z.number(), z.number()]);
const arc = { from: z.string(), to: z.string() };
const plus = z.record(z.string(), z.number()).optional();

const quantitySchema = z
  .strictObject({
    kind: z.enum(["total", "latest", "forecast", "samples"]),
    location: z.string(),
    attribute: z.string(),
    through: z.int(),
    forecast: z.strictObject({ intercept: z.number(), weights: numbers }).optional(),
    plus,
    samples: z.strictObject({ campaign: z.string(), cells: z.array(z.int()).min(1), plus }).optional(),
  })
  .refine(
    ({ kind, samples }) => (kind === "samples") === (samples !== undefined),
    'A quantity of the kind "samples", and no other, needs its samples',
  )
  .refine(
    ({ kind, through, forecast }) => forecast?.weights.length === (kind === "forecast" ? through : undefined),
    'A quantity of the kind "forecast", and no other, needs a forecast with one weight for each period that it reads',
  );

const ruleSchema = z.strictObject({
  quantity: quantitySchema.nullable(),
  threshold: z.number(),
  investIf: z.enum(["above", "below", "always", "never"]),
  sentence: z.string(),
  agreement: z.number(),
  chance: z.number(),
  betterThanChance: z.boolean(),
});

const routing = {
  destinations: z.array(z.string()),
  reclaim: z.array(z.strictObject({ ...arc, level: z.number() })),
};

const cutOffRuleSchema = z.strictObject({
  quantity: quantitySchema,
  bands: z
    .array(z.strictObject({ above: z.number().nullable(), upTo: z.number().nullable(), ...routing }))
    .refine(
      (bands) =>
        bands.every(({ above, upTo }, band) => {
          const from = above ?? Number.NEGATIVE_INFINITY;
          return (
            from < (upTo ?? Number.POSITIVE_INFINITY) &&
            (band === 0 || from >= (bands[band - 1].upTo ?? Number.POSITIVE_INFINITY))
          );
        }),
      'List the bands from the lowest price up, each with "above" below "upTo", and with no overlap',
    ),
});

const periodSchema = z.strictObject({
  period: z.int(),
  blocks: z.record(z.string(), z.array(z.int())),
  ...routing,
  streams: z.array(z.strictObject({ ...arc, share: z.number() })),
  modes: z.array(z.string()),
  purchases: z.record(z.string(), z.number()),
  byPrice: cutOffRuleSchema.optional(),
  leastStock: z.number().nonnegative().optional(),
});

const nodeSchema: z.ZodType<PlanNode> = z.strictObject({
  realizations: z.array(z.int().min(1, "Realizations are counted from 1")),
  probability: z.number(),
  periods: z.array(periodSchema),
  fork: z
    .strictObject({
      investment: z.string(),
      period: z.int(),
      rule: ruleSchema,
      option: z.enum(OPTION_KINDS).optional(),
    })
    .optional(),
  children: z.array(z.lazy(() => nodeSchema)),
});

const clustersSchema = z
  .strictObject({
    mine: z.string(),
    material: z.string(),
    attributes: z.array(z.string()),
    mean: numbers,
    deviation: z.array(z.number().positive()),
    centroids: z.array(numbers).min(1),
  })
  .refine(
    ({ attributes, mean, deviation, centroids }) =>
      [mean, deviation, ...centroids].every((row) => row.length === attributes.length),
    "Every mean, deviation and centroid needs one value per attribute",
  );

export const planSchema: z.ZodType<Plan> = z
  .strictObject({
    formatVersion: z.literal([1, 2, 3]),
    caseName: z.string(),
    method: z.string(),
    baseCase: z.boolean(),
    settings: z.strictObject({
      seed: z.number(),
      effort: z.string(),
      start: z.string(),
      branching: branchingSchema,
    }),
    fingerprint: z.strictObject({ deposit: z.string(), settings: z.string() }),
    grids: z.record(
      z.string(),
      z.strictObject({ size: xyz, blockSize: xyz, origin: xyz, rotation: z.number().optional() }),
    ),
    clusters: z.array(clustersSchema),
    pushbacks: z.record(z.string(), z.array(z.array(z.array(z.int())))).optional(),
    admission: z.record(z.string(), z.array(z.int())).optional(),
    branchBy: z.literal("rule").optional(),
    root: nodeSchema,
  })
  .refine((plan) => plan.formatVersion > 2 || versionOf(plan) < 3, {
    path: ["formatVersion"],
    message: 'A plan with "samples" is in format version 3. Write 3 here',
    abort: true,
  })
  .refine((plan) => plan.formatVersion >= versionOf(plan), {
    path: ["formatVersion"],
    message: 'A plan with "option", "byPrice", "plus" or "leastStock" is in format version 2. Write 2 here',
  });
