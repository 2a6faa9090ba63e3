/** The format of a case file. */

import { z } from "zod";
import { inlineDepositSchema } from "../deposit/inline";
import { porphyrySchema } from "../deposit/porphyry";
import { readOptionsSchema } from "../deposit/source";
import { LIMITS } from "../support/limits";
import { campaignSchema, groundFields, slopeSchema } from "./ground-schema";
import { riskSchema } from "./risk";

export const CASE_FORMAT_VERSION = 1;

const label = z
  .string()
  .min(1)
  .refine((text) => text !== "__proto__", "Choose another name");
const identifier = z
  .string()
  .regex(
    /^[A-Za-z]\w*$/,
    "Formulas use this name, so write it with letters, digits and _, starting with a letter",
  );
const formula = z.union([z.string().min(1), z.number()]);
const amount = z.number().nonnegative();
const positive = z.number().positive();
const units = z.int().nonnegative().max(10_000);
const perPeriod = z.union([z.number(), z.array(z.number())]);
const rate = z.number().min(0).lt(1, "Give a rate as a fraction: 0.1 for 10%");

const target = z.strictObject({
  attribute: z.string(),
  min: perPeriod.optional().describe("One value or one per period; flows are per year"),
  max: perPeriod.optional().describe("One value or one per period; flows are per year"),
  shortageCost: amount.optional().describe("Penalty per unit below min"),
  surplusCost: amount.optional().describe("Penalty per unit above max. A hard limit needs none"),
  wholeLife: z
    .boolean()
    .optional()
    .describe("Limits a flow's total over the life, which becomes the attribute NAMEToDate"),
});

const economics = {
  attributes: z
    .record(identifier, formula)
    .default({})
    .describe("Hereditary attributes: formulas over the period's totals"),
  revenue: formula.default(0),
  cost: formula.default(0),
  targets: z.array(target).default([]),
};

const grade = z.strictObject({
  column: z.string(),
  unit: z
    .enum(["%", "g/t", "ppm", "ppb", "oz/t", "oz/st", "fraction"])
    .describe("oz/t is troy ounces per tonne; oz/st per short ton"),
  metalUnit: z
    .enum(["t", "kg", "g", "lb", "oz"])
    .optional()
    .describe("Default: t for % and fraction, g for g/t, ppm and ppb, oz for ounces"),
});

const material = z.strictObject({
  name: label,
  codes: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe("Values of the mine's materialColumn"),
  when: formula.optional().describe("A condition on the block's columns"),
  clusters: z.int().positive().max(LIMITS.clusters).default(16),
});

const fileDeposit = readOptionsSchema.extend({
  file: z
    .union([z.string(), z.array(z.string()).min(1)])
    .describe("Relative to the case file; a list or * gives one file per realization"),
});

const mine = z.strictObject({
  name: label,
  deposit: z.union([fileDeposit, z.strictObject({ porphyry: porphyrySchema }), inlineDepositSchema]),
  tonnes: formula.describe('A column, or a formula over columns and volume, such as "volume * DENSITY"'),
  grades: z
    .record(identifier, grade)
    .default({})
    .describe("Each gives a primary attribute: the metal contained"),
  additive: z
    .record(identifier, formula)
    .default({})
    .describe("Further primary attributes, as formulas over columns and tonnes"),
  missing: z
    .enum(["zero", "mean", "refuse", "air"])
    .default("zero")
    .describe(
      "What a missing grade becomes. air is zero, but leaves out blocks with no grade and no rock above them",
    ),
  materialColumn: z.string().optional(),
  materials: z
    .array(material)
    .min(1)
    .max(255)
    .prefault([{ name: "rock" }])
    .describe("A block is of the first material that it matches"),
  clusterOn: z
    .array(z.string())
    .min(1)
    .optional()
    .describe("Columns or formulas over them. Default: the grades"),
  cutOffOn: z
    .string()
    .min(1)
    .optional()
    .describe(
      "A grade, or a formula over columns and prices. Each material is cut into bands of it, in place of clusters",
    ),
  cutOffUnit: label.optional().describe('The unit of cutOffOn, such as "US$/t", for tables and charts'),
  dilution: z
    .number()
    .min(0, "Dilution cannot be negative. Give 0.05 for 5%")
    .lt(1, "Give a share as a fraction: 0.05 for 5%")
    .optional()
    .describe("Tonnes of barren waste that go with each tonne of ore"),
  oreLoss: z
    .number()
    .min(0, "A loss cannot be negative. Give 0.05 for 5%")
    .lt(1, "Give a share as a fraction: 0.05 for 5%")
    .optional()
    .describe("The share of the ore that goes to waste in digging"),
  classColumn: z.string().optional().describe("A column of resource classes, by which the ore is reported"),
  slope: slopeSchema,
  width: z
    .strictObject({
      metres: positive,
      penalty: amount.describe("Per neighbour within the width that is mined later or never"),
    })
    .optional(),
  ...groundFields,
  drilling: z
    .array(campaignSchema)
    .max(20, "Offer 20 campaigns at most")
    .optional()
    .describe("Campaigns that the adaptive method may buy, so that its rules can read the samples"),
  ...economics,
});

const location = z.strictObject({
  name: label,
  kind: z.enum(["processor", "stockpile", "dump"]),
  accepts: z.array(z.string()).default([]).describe("Materials that may come straight from a mine"),
  sendsTo: z
    .array(z.string())
    .default([])
    .describe("For a stockpile, the processors that it tops up; for a processor, where its output goes"),
  output: z
    .record(z.string(), formula)
    .default({})
    .describe("What a processor sends on, by primary attribute. Default: all that it was fed"),
  overflowTo: z
    .union([z.string(), z.array(z.string()).min(1, "Name at least one location, or remove overflowTo")])
    .optional()
    .describe(
      "Makes upper limits on flows and stocks hard. The rest goes to the first of these that accepts it",
    ),
  openingStock: z
    .strictObject({
      tonnes: amount,
      grades: z.record(z.string(), amount).optional().describe("Every grade, in the mine's own unit"),
      additive: z.record(z.string(), z.number()).optional().describe("The total of every additive attribute"),
    })
    .optional()
    .describe("What a stockpile holds at time 0"),
  closingValue: formula
    .optional()
    .describe("What a stockpile's stock is worth when the life ends. Negative for a cost"),
  ...economics,
});

const mode = z.strictObject({
  name: label,
  location: z.string().describe("At most one mode of a mine or location is active in a period"),
  effects: z
    .array(
      z.strictObject({
        location: z.string().optional().describe("Default: the mode's own"),
        attribute: z.string().optional().describe("A hereditary attribute, revenue or cost to scale"),
        limit: z.string().optional().describe("An attribute whose target limits to scale"),
        factor: z.number().min(-1).max(1).describe("The value is multiplied by 1 + factor"),
      }),
    )
    .min(1),
});

const investment = z.strictObject({
  name: label,
  cost: amount.describe("Per unit"),
  life: positive.describe("Years"),
  leadTime: amount.default(0).describe("Years from the purchase until it works"),
  periodicity: amount.default(0).describe("Fewest years between purchases"),
  minUnits: units.min(1).default(1).describe("Fewest units in one purchase"),
  maxUnits: units.min(1).default(1).describe("Most units in one purchase"),
  adds: z
    .array(z.strictObject({ location: z.string(), limit: z.string(), amount: z.number() }))
    .min(1)
    .describe("What each unit adds to target limits"),
  initial: z
    .strictObject({ units, life: positive })
    .optional()
    .describe("Units already owned, and their remaining years"),
  bought: z
    .array(z.strictObject({ units: units.min(1), yearsAgo: positive }))
    .max(LIMITS.periods)
    .optional()
    .describe("Purchases that are paid for already, besides the initial units. They may still be on order"),
  baseUnits: units
    .optional()
    .describe("Units that the two-stage base case has throughout, unpaid. Default: those initial and bought"),
  branching: z.boolean().default(false).describe("Bought at most once, and the plan may fork on it"),
});

const price = z.union([
  z.number(),
  z.array(z.number()),
  z.strictObject({
    paths: z.array(z.array(z.number())).min(1).describe("For each realization, a price per period"),
  }),
  z.strictObject({
    start: positive,
    longRun: positive.optional().describe("The level that the price returns to. Default: start"),
    centre: z
      .enum(["median", "mean"])
      .optional()
      .describe("Whether longRun is the median price, which is the default, or the mean, which is higher"),
    reversion: amount.describe("Speed of return, per year"),
    volatility: amount.max(5).describe("Of the logarithm, per root year"),
    seed: z.int().default(1),
  }),
]);

const outlay = z.number().min(0, "Give what is spent as a positive amount");

const yearsLeft = z.number().min(0, "Give a number of years, or 0 to write it off at once");

const opening = z.strictObject({
  undepreciated: z
    .union([outlay, z.array(z.strictObject({ amount: outlay, years: yearsLeft })).max(1000)])
    .optional()
    .describe(
      "What was spent earlier and is not yet depreciated: one amount, or a list with each one's years",
    ),
  years: yearsLeft
    .optional()
    .describe("Over which that one amount is still written off. Default: tax.depreciationYears"),
  losses: z
    .number()
    .min(0, "Give the losses as a positive amount")
    .optional()
    .describe("Tax losses carried forward"),
});

const finance = z.strictObject({
  capital: outlay.optional().describe("Spent at time 0"),
  fixedCost: outlay.optional().describe("Per year, in every period of the life"),
  idleCost: outlay
    .optional()
    .describe(
      "Per year, in place of fixedCost, in a period with no mining or processing. Default: fixedCost",
    ),
  restartCost: outlay.optional().describe("Spent in a period of work that follows an idle one"),
  closureCost: outlay.optional().describe("Spent in the life's last period"),
  tax: z
    .strictObject({
      rate: z
        .number()
        .min(0, "A tax rate cannot be negative. Give 0.3 for 30%")
        .lt(1, "Give a rate as a fraction: 0.3 for 30%"),
      depreciationYears: z
        .number()
        .min(0, "Give a number of years, or 0 to write everything off at once")
        .optional()
        .describe("Straight-line, of capital and investments. Default: the length of the case"),
    })
    .optional(),
  opening: opening.optional().describe("The tax accounts of a mine that is already running"),
});

const profile = z.strictObject({ p10: z.number(), p50: z.number(), p90: z.number() });

export const branchingSchema = z.strictObject({
  threshold: z
    .number()
    .min(0)
    .max(0.5)
    .default(0.4)
    .describe("R: fork when between R and 1 - R of the scenarios invest"),
  window: amount.default(1).describe("Omega: votes within this many years of a period count together"),
  minScenarios: z.int().positive().default(5).describe("N: the fewest scenarios in a branch"),
});

export const caseSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(CASE_FORMAT_VERSION).default(CASE_FORMAT_VERSION),
  name: label,
  description: z.string().optional(),
  currency: z.string().default("US$"),
  periods: z
    .union([z.int().positive().max(LIMITS.periods), z.array(positive).min(1).max(LIMITS.periods)])
    .describe("A number of years, or the length of each period in years"),
  firstYear: z
    .int("Give a whole year, such as 2031")
    .min(1, "Give a year from 1, such as 2031")
    .max(9999, "Give a year such as 2031")
    .optional()
    .describe("What the first year is called, such as 2031. It changes no value"),
  discountRate: rate,
  riskDiscountRate: rate.optional().describe("Discounts penalties. Default: the discount rate"),
  finance: finance
    .optional()
    .describe("Capital, fixed cost, closure and tax. With it, the search chooses the life"),
  risk: riskSchema.optional().describe("Makes the objective a blend of the mean and the worst tail"),
  realizations: z
    .strictObject({ training: z.int().positive(), heldOut: z.int().nonnegative().default(0) })
    .optional()
    .describe("The first ones train, the next are held out. Default: the last third is held out"),
  clusterSeed: z.int().default(1),
  constants: z.record(identifier, z.number()).default({}),
  prices: z.record(identifier, price).default({}),
  curves: z
    .record(
      identifier,
      z
        .array(z.tuple([z.number(), z.number()]))
        .min(2)
        .max(200),
    )
    .default({})
    .describe("Piecewise-linear functions for formulas"),
  mines: z.array(mine).min(1).max(LIMITS.locations),
  locations: z.array(location).min(1).max(LIMITS.locations),
  modes: z.array(mode).max(100).default([]),
  investments: z.array(investment).max(100).default([]),
  branching: branchingSchema.prefault({}),
  published: z
    .strictObject({
      source: z.string(),
      twoStage: profile,
      dynamic: profile,
      gainP50: z.number().optional().describe("The gain as published, where the rounded NPVs give another"),
      probability: z.number().optional(),
      year: z.number().optional(),
      note: z.string().optional().describe("Printed with them, such as what the case was fitted to"),
    })
    .optional()
    .describe("Published NPVs to print beside the results. They affect nothing"),
});

/** A case as it is written: in a JSON file, or as an object in a notebook. */
export type CaseInput = z.input<typeof caseSchema>;
/** A checked case, with every default filled in. */
export type CaseSpec = z.output<typeof caseSchema>;
export type MineSpec = CaseSpec["mines"][number];
