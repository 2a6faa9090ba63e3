/** A mine's drilling campaigns: what each costs, when its results come, and which blocks it samples. */

import type { z } from "zod";
import { InputError } from "../core/errors";
import { type Complex, TIME_TOLERANCE } from "../core/model/complex";
import type { Decisions } from "../core/model/decisions";
import type { BlockModel } from "../deposit/block-model";
import { checkUnique } from "./check";
import { blocksWhere } from "./condition";
import type { campaignSchema } from "./ground-schema";
import type { Orebody } from "./orebody";
import type { CaseSpec } from "./schema";

export interface Campaign extends z.output<typeof campaignSchema> {
  mine: number;
  /** Its place in the case, for errors. */
  field: string;
}

declare module "../core/model/complex" {
  interface Complex {
    /** Those of all the mines. Absent if there are none. */
    campaigns?: Campaign[];
  }
}

declare module "../core/model/decisions" {
  interface Decisions {
    /** By period and campaign: how often it is bought. No search changes it. */
    drilled?: number[][];
  }
}

export function campaignsOf(spec: CaseSpec): Campaign[] {
  const campaigns = spec.mines.flatMap(({ drilling = [], grades }, mine) =>
    drilling.map((campaign, index) => {
      const field = `mines[${mine}].drilling[${index}]`;
      if (Object.keys(grades).length > 0) return { ...campaign, mine, field };
      throw new InputError('Drilling measures grades, and this mine has none. Name them in "grades".', {
        field,
      });
    }),
  );
  // A plan lists both among its purchases.
  if (campaigns.length > 0)
    checkUnique([...spec.investments, ...campaigns], "investments and drilling campaigns", "mines");
  return campaigns;
}

/** What a period spends on drilling. */
export const drillingCost = (
  { campaigns }: Complex,
  { drilled }: Pick<Decisions, "drilled">,
  period: number,
): number =>
  drilled?.[period].reduce(
    (total, count, campaign) => total + count * (campaigns?.[campaign].cost ?? 0),
    0,
  ) ?? 0;

/** The first period that begins with the results of a campaign known. The number of periods means none. */
export function resultsKnownIn({ periods }: Complex, { leadTime }: Campaign, bought: number): number {
  const due = periods[bought].start + leadTime - TIME_TOLERANCE;
  const first = periods.findIndex(({ start }, period) => period > bought && start >= due);
  return first < 0 ? periods.length : first;
}

/** The cells along one axis that are nearest to holes so many metres apart, centred on the cells that are given. */
function holesAlong(cells: number[], blockSize: number, spacing: number): Set<number> {
  const sorted = Int32Array.from(cells).sort();
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const step = Math.max(1, spacing / blockSize);
  const gaps = Math.floor((last - first) / step + 1e-9);
  const start = (first + last - gaps * step) / 2;
  return new Set(Array.from({ length: gaps + 1 }, (_, hole) => Math.round(start + hole * step)));
}

function onGrid({ grid, ix, iy }: BlockModel, blocks: number[], spacing: number): number[] {
  const [xs, ys] = [ix, iy].map((cells, axis) =>
    holesAlong(
      blocks.map((block) => cells[block]),
      grid.blockSize[axis],
      spacing,
    ),
  );
  return blocks.filter((block) => xs.has(ix[block]) && ys.has(iy[block]));
}

/** The blocks that a campaign samples, by its mine's block numbers. */
export function samplesOfCampaign(
  spec: CaseSpec,
  orebody: Orebody,
  { samples, spacing, field }: Campaign,
): number[] {
  const marks = blocksWhere(orebody.typicalColumns, samples, `${field}.samples`, spec);
  const blocks = [...marks.keys()].filter((block) => marks[block]);
  if (blocks.length === 0)
    throw new InputError(
      `No block meets "${samples}", so this campaign samples nothing. Check it against the model's coordinates and columns, which "orebranch inspect" lists.`,
      { field: `${field}.samples` },
    );
  const inHoles = spacing === undefined ? blocks : onGrid(orebody.model, blocks, spacing);
  if (inHoles.length > 0) return inHoles;
  throw new InputError(
    `No hole on a grid of ${spacing} m meets the ${blocks.length} blocks of "${samples}", so this campaign samples nothing. Use a smaller spacing.`,
    { field: `${field}.spacing` },
  );
}
