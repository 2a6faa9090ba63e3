import { InputError, type InputPlace } from "../../core/errors";
import { isDatamineField, isGrade, isMoney, isPlainGrade, REALIZATION_WORD } from "./vocabulary";

/** An attribute, and its column in each realization, or its only column. */
export interface AttributeColumns {
  name: string;
  columns: number[];
  /** For numbered columns whose names do not say that they are realizations: how likely that is. */
  guess?: "likely" | "doubtful";
}

interface NumberedName {
  stem: string;
  number: number;
  /** How surely the number is a realization's: `CU{1}` is, `cu_1` is likely to be, `G1` may be. */
  clue: "sure" | "likely" | "weak";
}

interface Family {
  stem: string;
  members: (NumberedName & { column: number })[];
}

/**
 * A few numbered columns may be size fractions (G1 to G3) or routes (PROCESS 1, 2). This many are taken for
 * realizations.
 */
const FEWEST_ON_A_WEAK_CLUE = 8;
const UNIT_AT_END = /\s*[([](?!\d+[)\]])[^()[\]]*[)\]]$/;
const BRACKETED = /^(.*?)[\s_]*[{[(](\d+)[}\])]$/;
const WORD_LAST = new RegExp(
  `^(.+?)(?:[\\s_.-]*(?:${REALIZATION_WORD})|[\\s_.-]+[rs])[\\s_.#-]*(\\d+)$`,
  "i",
);
const WORD_FIRST = new RegExp(`^(?:${REALIZATION_WORD}|[rs])[\\s_.#-]*(\\d+)[\\s_.:-]+(.+)$`, "i");
const BRACKETED_FIRST = /^\{(\d+)\}[\s_]*(.+)$/;
const UNIT_AFTER_NUMBER = /(?<=\d)_(pct|perc|pp[mb]|gp?t|opt)$/i;
const NUMBER_LAST = /^(.*?)([\s_.#-]*)(\d+)$/;
const ENDS_IN_WORD = new RegExp(`^(s?[gi]?s|${REALIZATION_WORD}|sgsim|sisim)$`, "i");

/** Splits `CU{3}`, `cu_3`, `Real_0003`, `cu_sim3` or `sim3_cu` into a name and a number. */
export function splitNumberedName(name: string): NumberedName | undefined {
  if (name.length > 200 || isDatamineField(name)) return undefined;
  const unit = (UNIT_AT_END.exec(name) ?? UNIT_AFTER_NUMBER.exec(name))?.[0] ?? "";
  const text = name.slice(0, name.length - unit.length);
  const numbered = (stem: string, digits: string, clue: NumberedName["clue"]): NumberedName => ({
    stem: (stem || "value") + unit,
    number: Number(digits),
    clue,
  });
  const [, stem, separator, digits] = NUMBER_LAST.exec(text) ?? [];
  if (digits && stem.length > 2 && ENDS_IN_WORD.test(stem)) return numbered(stem, digits, "sure");
  const marked = BRACKETED.exec(text) ?? WORD_LAST.exec(text);
  if (marked) return numbered(marked[1], marked[2], "sure");
  const leading = BRACKETED_FIRST.exec(text) ?? WORD_FIRST.exec(text);
  if (leading) return numbered(leading[2], leading[1], /^[rs][^a-z]/i.test(text) ? "likely" : "sure");
  if (!digits || (!separator && isPlainGrade(text))) return undefined;
  const isLikely = !stem || /[_.#]/.test(separator) || /^0\d/.test(digits) || isPlainGrade(stem);
  return numbered(stem, digits, isLikely ? "likely" : "weak");
}

/** Gathers numbered columns into attributes. Columns whose name is blank are passed over. */
export function groupColumns(
  names: readonly string[],
  isWanted: (name: string) => boolean,
  place: InputPlace,
  warn: (message: string) => void,
): AttributeColumns[] {
  const families = findFamilies(names).filter((family) => isWanted(family.stem));
  const span = ({ members }: Family): string =>
    `${names[members[0].column]} to ${names[members[members.length - 1].column]}`;
  const numbers = (family: Family): string => family.members.map((member) => member.number).join();
  const isSure = ({ stem, members }: Family): boolean =>
    members[0].clue === "sure" || (isPlainGrade(stem) && members[0].number <= 1);
  const plausible = families
    .filter(isPlausible)
    .sort((a, b) => Number(isSure(b)) - Number(isSure(a)) || b.members.length - a.members.length);
  const [largest] = plausible;
  const accepted: Family[] = [];
  for (const family of families) {
    const count = family.members.length;
    const twin = family.members.find(({ number }, index) => number === family.members[index + 1]?.number);
    if (twin)
      throw new InputError(
        `Two columns are number ${twin.number} of ${family.stem}. Rename one, or list the right ones in \`columns\`.`,
        place,
      );
    const matches = largest && numbers(family) === numbers(largest);
    if (matches && (plausible.includes(family) || count > 3 || largest.members[0].clue === "weak"))
      accepted.push(family);
    else if (plausible.includes(family) && (isSure(family) || (count > 3 && guessOf(family) === "likely")))
      throw new InputError(
        `The realizations disagree: ${span(largest)} are ${largest.members.length} columns, and ` +
          `${span(family)} are ${count}${count === largest.members.length ? " with other numbers" : ""}. ` +
          "Give each simulated attribute the same realizations, or list its columns in `columns`.",
        place,
      );
    else if (count > 1)
      warn(
        `${span(family)} were read as separate attributes. If they are realizations, list them in \`columns\`.`,
      );
  }
  if (largest) {
    const { members } = largest;
    if (members[members.length - 1].number - members[0].number >= members.length)
      warn(`The numbers of ${span(largest)} have gaps: there are ${members.length} realizations.`);
  }
  const familyOf = new Map(
    accepted.flatMap((family) => family.members.map(({ column }) => [column, family])),
  );
  const attributes: AttributeColumns[] = [];
  names.forEach((name, column) => {
    const family = familyOf.get(column);
    if (family?.members[0].column === column)
      attributes.push({
        name: family.stem,
        columns: family.members.map((member) => member.column),
        guess: guessOf(family),
      });
    if (family || !name || !isWanted(name)) return;
    const twin = accepted.find(({ stem }) => stem.toLowerCase() === name.toLowerCase());
    if (twin) warn(`${twin.stem} stands for ${span(twin)}, so the column ${name} is called ${name}_single.`);
    attributes.push({ name: twin ? `${name}_single` : name, columns: [column] });
  });
  return attributes;
}

/** Grades and values that are counted from the start are what simulators write. */
function guessOf({ stem, members }: Family): AttributeColumns["guess"] {
  if (members[0].clue === "sure") return undefined;
  const isCounted = members[0].number <= 1 && members[members.length - 1].number <= members.length;
  // A few costs or recoveries, such as CU_REC_1 and CU_REC_2, are as often those of process routes.
  const isMany = members.length >= FEWEST_ON_A_WEAK_CLUE && (isGrade(stem) || isMoney(stem));
  const isSimulated =
    isPlainGrade(stem.replace(/[\s_.-]+(sg?[si]|sgsim|sims?|tb|ok|cap)$/i, "")) || stem === "value";
  return isCounted && (isSimulated || isMany) ? "likely" : "doubtful";
}

function findFamilies(names: readonly string[]): Family[] {
  const byStem = new Map<string, Family>();
  names.forEach((name, column) => {
    const numbered = splitNumberedName(name);
    if (!numbered) return;
    const family = byStem.get(numbered.stem.toLowerCase()) ?? { stem: numbered.stem, members: [] };
    family.members.push({ ...numbered, column });
    byStem.set(numbered.stem.toLowerCase(), family);
  });
  for (const family of byStem.values()) family.members.sort((a, b) => a.number - b.number);
  return [...byStem.values()];
}

function isPlausible({ members }: Family): boolean {
  const { clue, number } = members[0];
  if (members.length === 1) return clue === "sure" && number <= 1;
  if (clue === "sure") return true;
  const isConsecutive = members[members.length - 1].number - number === members.length - 1;
  if (members.length >= FEWEST_ON_A_WEAK_CLUE) return isConsecutive || number <= 1;
  return clue === "likely" && number <= 1 && members[1].number - number <= 2;
}
