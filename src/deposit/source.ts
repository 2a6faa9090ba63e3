/** The options for reading a block model from a file. */

import { z } from "zod";

const count = z.number().int().positive();
const length = z.number().positive();
const column = z.union([z.string().min(1), count]);

/** What a block model's file may leave unsaid. Each field replaces a guess. */
export const readOptionsSchema = z.strictObject({
  grid: z
    .tuple([count, count, count])
    .optional()
    .describe("Cells along x, y and z, for a file that lists values without positions."),
  blockSize: z
    .tuple([length, length, length])
    .optional()
    .describe("Along x, y and z, in the file's unit of length. For sub-blocks, the size of their parents."),
  lengthUnit: z
    .enum(["m", "ft", "us-ft"])
    .optional()
    .describe(
      "The unit of the file's lengths. Feet are converted to metres. Default: as the file says, or m.",
    ),
  rotation: z
    .number()
    .min(-360)
    .max(360)
    .optional()
    .describe("The azimuth of the model's own y axis, in degrees clockwise from north."),
  origin: z
    .tuple([z.number(), z.number(), z.number()])
    .optional()
    .describe("The centroid of the grid's first cell, for a file without coordinates."),
  zDown: z
    .boolean()
    .optional()
    .describe("True if the file counts its benches from the top down, or its z is a depth."),
  columns: z
    .record(z.string().min(1), z.union([column, z.array(column).min(1)]))
    .optional()
    .describe(
      "Columns by name, or by number from 1. The keys x, y, z, ix, iy, iz and realization place the rows. " +
        'Any other key names an attribute: one column, or one per realization as a list or as "cu_*".',
    ),
  attributes: z.array(z.string()).optional().describe("The attributes to read. All by default."),
  missingValues: z
    .array(z.number())
    .optional()
    .describe("Numbers that mean missing in every attribute, in place of -99, -999 and the like."),
  skipOffGrid: z.boolean().optional().describe("Leave out rows that lie off the grid, with a warning."),
  reblock: z
    .tuple([count, count, count])
    .optional()
    .describe("How many blocks to merge into one along x, y and z."),
  totals: z
    .array(z.string())
    .optional()
    .describe("The attributes that add up when blocks are merged, besides tonnes and volume."),
  cutOffs: z
    .record(z.string().min(1), z.number())
    .optional()
    .describe("By attribute, the cut-off at which the dilution of merging is reported. Default: its mean."),
  delimiter: z
    .string()
    .regex(/^[^"\r\n\d]$/, 'Expected one character, such as ";"')
    .optional()
    .describe("The character between cells. A space stands for any run of spaces and tabs."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark."),
  encoding: z.string().optional().describe('The code page of a file that is not Unicode: "windows-1251".'),
  sheet: z.union([z.string(), count]).optional().describe("A workbook's sheet, by name or number from 1."),
});

/** What a block model's file may leave unsaid, such as its block size or its columns. Each field replaces a guess. */
export type ReadOptions = z.infer<typeof readOptionsSchema>;
