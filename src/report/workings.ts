/** Says whether a plan can be dug, in the same words for the summary and the page. */
import { LEAST_IN_WORKINGS, MOST_SCRAPS, widthFaults } from "../plan/can-be-dug";
import type { Evaluation } from "../plan/evaluation";
import type { Wall, WorkingsRow } from "../plan/rows";
import { share, whole } from "./numbers";
import { field, type Table, words } from "./table";

const percentage = (fraction: number): string => share(fraction, 1);
const metres = (length: number): string => `${Number(length.toFixed(2))} m`;

/** The mine, the branch or both, whichever tell the rows apart. */
function placeOf({ branches, case: source }: Evaluation, { branch, mine }: WorkingsRow): string {
  return branches.length === 1 ? mine : source.mines.length === 1 ? branch : `${mine}, ${branch}`;
}

/** Further narrow walls are only counted, to keep the banner short. */
const MOST_LISTED = 3;

export const hasNarrowWall = ({ narrowWalls }: WorkingsRow): boolean => narrowWalls.length > 0;

/** For each mine, on its worst branch: where its narrowest wall is, and whether pushbacks are in pieces. */
function wallSentences({ case: source }: Evaluation, rows: WorkingsRow[]): string[] {
  return source.mines.flatMap(({ name }) => {
    const ofMine = rows.filter(({ mine }) => mine === name);
    const at = source.mines.length > 1 ? ` at "${name}"` : "";
    const widthOf = ({ narrowestWall }: WorkingsRow): number => narrowestWall?.width ?? Number.MAX_VALUE;
    const [worst] = ofMine.toSorted((a, b) => widthOf(a) - widthOf(b));
    const [wall, others] = [worst?.narrowestWall, worst?.narrowWalls.slice(1) ?? []];
    const listed = others
      .slice(0, MOST_LISTED)
      .map(({ side, pushback, width }) => `the ${side} wall of pushback ${pushback} (${metres(width)})`);
    if (others.length > MOST_LISTED) listed.push(`and ${others.length - MOST_LISTED} more`);
    const split = Math.max(0, ...ofMine.map(({ splitPushbacks }) => splitPushbacks));
    return [
      ...(wall ? [`The narrowest wall${at} is ${metres(wall.width)} wide: ${placeOfWall(wall)}.`] : []),
      ...(listed.length > 0 ? [`Also too narrow: ${listed.join(", ")}.`] : []),
      ...(split > 0
        ? [
            `${split} ${split > 1 ? "pushbacks" : "pushback"}${at} ${split > 1 ? "are" : "is"} in more than one piece.`,
          ]
        : []),
    ];
  });
}

function placeOfWall({ pushback, side, benches, x, y }: Wall): string {
  const levels =
    benches.length > 1
      ? `${benches.length} benches from ${benches[0]} down to ${benches.at(-1)}`
      : `bench ${benches[0]}`;
  return `the ${side} wall of pushback ${pushback}, on ${levels}, near x = ${Math.round(x)}, y = ${Math.round(y)}`;
}

/** One sentence on whether the plan can be dug, and then any on its walls, what was assumed and what to do. */
export function verdictOf(evaluation: Evaluation, isBrief = false): string[] {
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
    const sinking = unlimited ? "" : ", within its sinking rate";
    return [
      rows.some(hasNarrowWall)
        ? `${plan} has a wall NARROWER than its width of ${widths}, though enough of its blocks are in workings${sinking}.`
        : `${plan} can be dug at a width of ${widths}${sinking}.`,
      ...(isBrief ? [] : wallSentences(evaluation, rows)),
      ...assumptions,
      ...(unlimited ? [`No sinking rate is given for ${unlimited}, so none was checked.`] : []),
    ];
  }
  const unsure = "Its NPV is not one that a mine could count on.";
  if (isBrief)
    return [
      `${plan} CANNOT BE DUG at a width of ${metres(worst.width)}${worst.sinkingHolds ? "" : " and within its sinking rate"}.`,
      unsure,
    ];
  const faults = [
    ...widthFaults(worst),
    ...(worst.sinkingHolds ? [] : [`it sinks faster than ${worst.sinkingRate} m a year`]),
  ];
  const free = minesWhere((row) => row.widthFrom !== "mineable" && widthFaults(row).length > 0);
  return [
    `${plan} CANNOT BE DUG at a width of ${metres(worst.width)}${all.length > 1 ? ` (${placeOf(evaluation, worst)})` : ""}: ${faults.join(", and ")}.`,
    ...wallSentences(evaluation, rows),
    ...assumptions,
    `${unsure}${free ? ` For a plan of pushbacks, add "mineable", with a width and a sinkingRate, to ${free}.` : ""}`,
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
