import { z } from "zod";

const positive = z.number().positive();
const condition = z.string().min(1);

/** The fields of a mine that limit where and how fast it digs. None has a default, so older cases keep their fingerprints. */
export const groundFields = {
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
        byYear: positive.describe("It is mined in a period that ends within so many years"),
      }),
    )
    .optional()
    .describe("Ground that must be mined"),
  pushbackColumn: z
    .string()
    .optional()
    .describe("A column of designed pushbacks: whole numbers from 1, and 0 or missing outside the pit"),
};
