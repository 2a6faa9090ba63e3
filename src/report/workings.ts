/** Says whether a plan can be dug, in the same words for the summary and the page. */
import { LEAST_IN_WORKINGS, MOST_SCRAPS, widthFaults } from "../plan/can-be-dug";
import type { Evaluation } from "../plan/evaluation";
import type { WorkingsRow } from "../plan/rows";
import { share, whole } from "./numbers";
import { field, type Table, words } from "./table";

const percentage = (fraction: number): string => share(fraction, 1);
const metres = (length: number): string => `${Number(length.toFixed(2))} m`;

/** The mine, the branch or both, whichever tell the rows apart. */
function placeOf({ branches, case: source }: Evaluation, { branch, mine }: WorkingsRow): string {
  return branches.length === 1 ? mine : source.mines.length === 1 ? branch : `${mine}, ${branch}`;
}

/** One sentence on whether the plan can be dug, and then any on what was assumed and what to do. */
export function verdictOf(evaluation: Evaluation): string[] {
  const all = evaluation.workings();
  const rows = all.filter(({ blocks }) => blocks > 0);
  const plan = `The ${evaluation.plan.method} plan`;
  if (rows.length === 0) return [`${plan} mines nothing.`];
  const minesWhere = (test: (row: WorkingsRow) => boolean): string =>
    [...new Set(rows.filter(test).map(({ mine }) => `"${mine}"`))].join(" and ");
  const guessed = rows.find(({ widthFrom }) => widthFrom === "assumed");
  const assumptions = guessed
    ? [
        `No width is given for ${minesWhere(({ widthFrom }) => widthFrom === "assumed")}, so ${metres(guessed.width)} was assumed.`,
      ]
    : [];
  const [worst] = rows.filter(({ canBeDug }) => !canBeDug).sort((a, b) => a.inWorkings - b.inWorkings);
  if (!worst) {
    const unlimited = minesWhere(({ sinkingRate }) => sinkingRate === null);
    const widths = [...new Set(rows.map(({ width }) => metres(width)))].join(" and ");
    return [
      `${plan} can be dug at a width of ${widths}${unlimited ? "" : ", within its sinking rate"}.`,
      ...assumptions,
      ...(unlimited ? [`No sinking rate is given for ${unlimited}, so none was checked.`] : []),
    ];
  }
  const faults = [
    ...widthFaults(worst),
    ...(worst.sinkingHolds ? [] : [`it sinks faster than ${worst.sinkingRate} m a year`]),
  ];
  const free = minesWhere((row) => row.widthFrom !== "mineable" && widthFaults(row).length > 0);
  return [
    `${plan} CANNOT BE DUG at a width of ${metres(worst.width)}${all.length > 1 ? ` (${placeOf(evaluation, worst)})` : ""}: ${faults.join(", and ")}.`,
    ...assumptions,
    `Its NPV is not one that a mine could count on.${free ? ` For a plan of pushbacks, add "mineable", with a width and a sinkingRate, to ${free}.` : ""}`,
  ];
}

/** The measures of the whole life. */
export const workingsTable = (evaluation: Evaluation): Table<WorkingsRow> => ({
  columns: [
    words("Workings", (row) => placeOf(evaluation, row)),
    field("Blocks", "blocks", whole),
    field("In workings", "inWorkings", percentage),
    field("In one period", "inOnePeriod", percentage),
    field("Scraps", "scraps", percentage),
    field("Most patches", "mostPatches", whole),
    field("Most sinking", "sinking", metres),
  ],
  rows: evaluation.workings().filter(({ blocks }) => blocks > 0),
});

export const MEASURES: [term: string, meaning: string][] = [
  [
    "In workings",
    `In a width-by-width square of their bench that is mined whole within two consecutive periods. At least ${share(LEAST_IN_WORKINGS)} of the blocks must be.`,
  ],
  ["In one period", "The same, with the square mined in one period."],
  ["Patches", "Groups of blocks that one period mines on one bench, joined by their sides."],
  ["Scraps", `In a patch smaller than that square. At most ${share(MOST_SCRAPS)} of the blocks may be.`],
  ["Sinking", "How far one period lowers any one spot."],
];
