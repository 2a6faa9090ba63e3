import { z } from "zod";
import { faultOfAzimuths } from "../deposit/cone";
import { readOptionsSchema } from "../deposit/source";

const positive = z.number().positive();
const condition = z.string().min(1);

const angle = z.number().min(10).max(90);
const byAzimuth = z
  .array(z.tuple([z.number().min(0).max(360), angle]))
  .min(1)
  .max(360)
  .superRefine((list, context) => {
    const fault = faultOfAzimuths(list);
    if (fault) context.addIssue(fault);
  });

export const slopeSchema = z.strictObject({
  angle: angle.optional().describe("Degrees from the horizontal, wherever no other field gives the angle"),
  byAzimuth: byAzimuth
    .optional()
    .describe("[azimuth, angle] pairs. An azimuth points from the pit to the wall, clockwise from north"),
  byRock: z
    .record(z.string(), z.union([angle, byAzimuth]))
    .optional()
    .describe("By rock code, an angle or a list by azimuth"),
  rockColumn: z.string().optional().describe("The codes of byRock. Default: the materialColumn"),
  column: z.string().optional().describe("A column of angles, which comes before all else"),
  benches: z
    .int()
    .positive()
    .max(30)
    .default(8)
    .describe("How many benches up the angle is enforced exactly"),
});

/** One way to say which ground is gone. */
export const dugSchema = z.union([
  condition.describe("A condition on a block's columns and x, y and z"),
  z.strictObject({
    surface: z
      .string()
      .min(1)
      .describe("The ground as surveyed: a DXF file, or a table of X, Y and Z points"),
    lengthUnit: readOptionsSchema.shape.lengthUnit.describe(
      "Default: as the file says, or as the block model's file",
    ),
  }),
  z.strictObject({
    floors: z
      .array(z.tuple([z.number(), z.number(), z.number()]))
      .describe(
        "For each column of blocks that is dug: the x and y of its middle, and the elevation of its floor",
      ),
  }),
]);

/** The fields of a mine that limit where and how fast it digs. None has a default, so older cases keep their fingerprints. */
export const groundFields = {
  minedOut: z
    .union([...dugSchema.options, z.array(dugSchema).min(1)])
    .optional()
    .describe("The ground that is already dug. A list takes away all that any entry does"),
  mineable: z
    .strictObject({
      width: positive.optional().describe("Metres: the side of the smallest square that can be worked"),
      sinkingRate: positive.optional().describe("The most metres a year by which any spot is lowered"),
    })
    .refine(
      ({ width, sinkingRate }) => width !== undefined || sinkingRate !== undefined,
      "Give a width, a sinkingRate or both",
    )
    .optional()
    .describe("Hard limits on the shape of the plan, which is then made of pushbacks"),
  exclude: condition
    .optional()
    .describe("A condition on a block's columns and x, y and z: ground that may not be mined"),
  mustMine: z
    .array(
      z.strictObject({
        when: condition.describe("A condition on a block's columns and x, y and z"),
        byYear: positive.describe(
          "It is mined in a period that ends within so many years, or by this calendar year",
        ),
      }),
    )
    .optional()
    .describe("Ground that must be mined"),
  pushbackColumn: z
    .string()
    .optional()
    .describe("A column of designed pushbacks: whole numbers from 1, and 0 or missing outside the pit"),
  moveWalls: z.boolean().optional().describe("Takes those pushbacks only as a start, whose walls may move"),
  scheduleColumn: z
    .union([
      z.string().min(1),
      z.strictObject({
        file: z
          .string()
          .min(1)
          .describe("A table with each mined block's x, y, z and year, such as schedule.csv"),
        column: z.string().min(1).optional().describe('Default: "year" or "period"'),
        branch: z.string().optional().describe("Which one to take, if the table has several"),
      }),
    ])
    .optional()
    .describe("A schedule of your own: each block's year, and 0 or missing if it is never mined"),
};

export const campaignSchema = z.strictObject({
  name: z
    .string()
    .min(1)
    .refine((text) => text !== "__proto__", "Choose another name"),
  cost: z.number().min(0, "Give what is spent as a positive amount"),
  leadTime: z
    .number()
    .min(0, "Give the years until the results are known, from 0")
    .default(0)
    .describe("Years until the results are known. They never come before the end of the period"),
  samples: z
    .string()
    .min(1)
    .describe("A condition on a block's columns and x, y and z: what the holes sample"),
  spacing: z
    .number()
    .positive("Give the metres between holes, above 0, or leave it out to sample every block")
    .optional()
    .describe("Metres between vertical holes on a square grid. Default: every block is sampled"),
});
