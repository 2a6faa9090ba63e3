/** The format of a saved plan, checked when one is loaded. */

import { z } from "zod";
import { branchingSchema } from "../case/schema";
import { PLAN_FORMAT_VERSION, type Plan, type PlanNode } from "../core/plan/plan";

const numbers = z.array(z.number());
const xyz = z.tuple([z.number(), z.number(), z.number()]);
const arc = { from: z.string(), to: z.string() };

const ruleSchema = z.strictObject({
  quantity: z
    .strictObject({
      kind: z.enum(["total", "latest", "forecast"]),
      location: z.string(),
      attribute: z.string(),
      through: z.int(),
      forecast: z.strictObject({ intercept: z.number(), weights: numbers }).optional(),
    })
    .refine(
      ({ kind, through, forecast }) =>
        forecast?.weights.length === (kind === "forecast" ? through : undefined),
      'A quantity of the kind "forecast", and no other, needs a forecast with one weight for each period that it reads',
    )
    .nullable(),
  threshold: z.number(),
  investIf: z.enum(["above", "below", "always", "never"]),
  sentence: z.string(),
  agreement: z.number(),
  chance: z.number(),
  betterThanChance: z.boolean(),
});

const periodSchema = z.strictObject({
  period: z.int(),
  blocks: z.record(z.string(), z.array(z.int())),
  destinations: z.array(z.string()),
  reclaim: z.array(z.strictObject({ ...arc, level: z.number() })),
  streams: z.array(z.strictObject({ ...arc, share: z.number() })),
  modes: z.array(z.string()),
  purchases: z.record(z.string(), z.number()),
});

const nodeSchema: z.ZodType<PlanNode> = z.strictObject({
  realizations: z.array(z.int()),
  probability: z.number(),
  periods: z.array(periodSchema),
  fork: z.strictObject({ investment: z.string(), period: z.int(), rule: ruleSchema }).optional(),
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

export const planSchema: z.ZodType<Plan> = z.strictObject({
  formatVersion: z.literal(PLAN_FORMAT_VERSION),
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
});
