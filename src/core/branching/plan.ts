import { z } from "zod";
import type { Fingerprint } from "../../case/case";
import { type Branching, branchingSchema } from "../../case/schema";
import type { Grid } from "../../deposit/block-model";
import type { MaterialClusters } from "../../deposit/clusters";

export const PLAN_FORMAT_VERSION = 1;

/** The decisions of one period. */
export interface PeriodPlan {
  /** Counted from 1. */
  period: number;
  /** By mine, the cells mined: `ix + nx * (iy + ny * iz)` on the mine's grid, from 0. */
  blocks: Record<string, number[]>;
  /** The location for each cluster, in the order of the plan's `clusters` and their centroids. */
  destinations: string[];
  /** The level up to which each stockpile fills its processor. */
  reclaim: { from: string; to: string; level: number }[];
  /** How each processor divides its output. */
  streams: { from: string; to: string; share: number }[];
  modes: string[];
  /** Units bought, by investment. */
  purchases: Record<string, number>;
}

/** What a mine has still to yield of an attribute: `intercept`, plus each period's yield so far times its weight. */
export interface Forecast {
  intercept: number;
  weights: number[];
}

/** Something that can be measured before a fork. */
export interface Quantity {
  /**
   * `total`: summed over periods 1 to `through`. `latest`: its value in period `through`, as for a stock or a price.
   * `forecast`: what those periods say of the later ones.
   */
  kind: "total" | "latest" | "forecast";
  location: string;
  attribute: string;
  through: number;
  /** Only for that kind. */
  forecast?: Forecast;
}

/** How to choose a branch from what is known by then. */
export interface Rule {
  /** None if nothing known before the fork tells the scenarios apart. */
  quantity: Quantity | null;
  threshold: number;
  investIf: "above" | "below" | "always" | "never";
  /** The rule in words. */
  sentence: string;
  /**
   * The share of votes that the rule predicts when each is left out of its fitting. In an adaptive plan, a
   * realization's vote is the side that is better for it.
   */
  agreement: number;
  /** The agreement of always guessing the commoner vote. */
  chance: number;
  betterThanChance: boolean;
}

/** Where a plan divides on an investment, and how to choose a side. */
export interface Fork {
  investment: string;
  /** The first period in which the branches differ (t*), counted from 1. */
  period: number;
  rule: Rule;
}

/** A stretch of a plan's tree. */
export interface PlanNode {
  /** The training realizations that share it. */
  realizations: number[];
  probability: number;
  /** Empty between two forks in the same period. */
  periods: PeriodPlan[];
  fork?: Fork;
  /** None, or two: the branch that invests at the fork, then the one that does not. */
  children: PlanNode[];
}

/** A plan: plain data that can be saved as JSON, and followed in realizations that it has never seen. */
export interface Plan {
  formatVersion: 1;
  caseName: string;
  /** The method, or the step of the ladder, that made it. */
  method: string;
  /** True if it has the case's base units throughout, unpaid. */
  baseCase: boolean;
  settings: { seed: number; effort: string; start: string; branching: Branching };
  fingerprint: Fingerprint;
  grids: Record<string, Grid>;
  clusters: MaterialClusters[];
  /**
   * By mine and pushback, its panels in order of digging. A panel is cells of one bench, numbered as in `blocks`, in
   * order of digging. They serve all branches, and may hold cells that no period mines.
   */
  pushbacks?: Record<string, number[][][]>;
  /** By location with `overflowTo`: the clusters that it accepts, best first, by their position in `destinations`. */
  admission?: Record<string, number[]>;
  /** Present if the training realizations too find their branches by the rules, and not by their votes. */
  branchBy?: "rule";
  root: PlanNode;
}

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
