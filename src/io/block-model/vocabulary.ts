/** The names that mining programs and their users give to columns. */

export type PositionKind = "coordinate" | "index" | "size";

// In each list an earlier name wins: beside YC or NORTH, a column Y is yttrium.
const COMPASS = ["east(ing)?s?|este|leste", "north(ing)?s?|norte", "rl|elev(ation|acion)?|cota"];
const CENTRE =
  "c|centre|center|centroid|cent|cen|ctr|centro|mid|world|coord(inate|enada)?s?|loc(ation)?|pos|utm";
const BENCH = "lev(el)?|bench|layer|banco|nivel";
const SIZE = "inc|dim|siz|size|len|length|ext|extent|blocksize";
const POSITION_NAMES: Record<PositionKind, RegExp[][]> = {
  coordinate: [..."xyz"].map((axis, index) =>
    [
      `${axis}(${CENTRE})|(block)?(${CENTRE})${axis}`,
      `(${CENTRE}|${axis})?(${COMPASS[index]})(${CENTRE}|${axis})?`,
      `${axis}(pt)?`,
      `(block|blk)${axis}`,
    ].map((pattern) => whole(`(${pattern})(m|ft|met(er|re)s|feet)?`)),
  ),
  index: [..."xyz"].map((axis, index) => {
    const letter = "ijk"[index];
    const word = ["col(umn)?", "row", BENCH][index];
    const marked = `(${axis}|${letter})(index|idx|ind)|(index|idx|ind|indice)(${axis}|${letter})|${axis}id`;
    return [`i${axis}|${letter}${axis}|${axis}i|${marked}`, `(block)?${letter}`, word].map(whole);
  }),
  size: [..."xyz"].map((axis) => [`${axis}(${SIZE})|(d|${SIZE})${axis}`].map(whole)),
};

export const REALIZATION_WORD = "reali[sz]a(?:tion|cion)|simulation|scenario|real|sim|scen|rlz";
const REALIZATION_COLUMN = whole(`[in]?(${REALIZATION_WORD})(id|no|nr|num|number|index)?`);
const ELEMENT = whole(
  "ag|al|al2o3|as|au|bi|cao|co|cr|cu|cut|cus|tcu|cueq|aueq|fe|k2o|li|li2o|loi|mg|mgo|mn|mo|ni|p|p2o5|pb|pd|pt|s|sb|si|sio2|sn|tio2|u3o8|wo3|zn|" +
    "copper|gold|silver|iron|zinc|nickel|lead|grade|ley|teor",
);
const MASS = whole("tonnes?|tons?|tonnage|mass|density|densidade?|dens|sg|volume");
const MONEY = /[$€£]|profit|cost|revenue|econ|cash|price|margin|income|benefi|dollar/i;
const MONEY_WORD = whole("npv|nsr|ebv|bev|bv|usd|aud|cad|eur|rev|net|money");
const UNIT =
  /^[([]?(|-+|%|m|ft|met(er|re)s?|m[3³]|k?t|tonnes|[gt]\/(t|c?m[3³]|cc)|gpt|pp[mb]|pct|oz\/t|(us)?\$(\/t)?|usd|code|text)[)\]]?$/i;

function whole(pattern: string): RegExp {
  return new RegExp(`^(${pattern})$`);
}

/** A name without its unit, accents, punctuation and letter case. */
function bare(name: string): string {
  const withoutUnit = name.slice(0, 200).replace(/(?<=\S)\s*[([](?![xyz][)\]])[^\d()[\]]*[)\]]$/i, "");
  return withoutUnit
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z][a-z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

/** The column for each of x, y and z, where there is one. */
export function findPositions(names: readonly string[], kind: PositionKind): (number | undefined)[] {
  // Beside EAST, Micromine's _EAST is the block's size.
  const isSize = (name: string): boolean =>
    name[0] === "_" && (kind === "size" || names.includes(name.slice(1)));
  const bareNames = names.map((name) => (isSize(name) ? asSize(bare(name)) : bare(name)));
  const found = POSITION_NAMES[kind].map((patterns) =>
    patterns.map((pattern) => bareNames.findIndex((name) => pattern.test(name))).find((index) => index >= 0),
  );
  // One letter says too little, unless both are there.
  const letters = ["e", "n"].map((letter) => bareNames.indexOf(letter));
  const isByLetters = kind === "coordinate" && found[0] === undefined && !letters.includes(-1);
  return isByLetters ? [...letters, found[2]] : found;
}

function asSize(name: string): string {
  const axis = POSITION_NAMES.coordinate.findIndex((some) => some.some((pattern) => pattern.test(name)));
  return axis < 0 ? name : `d${"xyz"[axis]}`;
}

/** A bench goes by its elevation at some mines, and at others by a number counted from either end. */
export const isBench = (name: string): boolean => whole(BENCH).test(bare(name));

/** The fields in which Datamine keeps a model's rotation. */
export const isRotationField = (name: string): boolean => /^(angle|rotaxis)[123]$/i.test(name);

export const isRealizationColumn = (name: string): boolean => REALIZATION_COLUMN.test(bare(name));

export const isUnit = (cell: string): boolean => UNIT.test(cell);

/** `Value` alone is money in a table, but GSLIB calls whatever it simulates so. */
export const isBareValue = (name: string): boolean => /^val(ue|or)?s?$/.test(bare(name));

export function isMoney(name: string): boolean {
  const words = wordsOf(name);
  if (MONEY.test(name) || words.some((word) => MONEY_WORD.test(word))) return true;
  if (isBareValue(name) || words.some((word) => ELEMENT.test(word) || word.startsWith("sim"))) return false;
  return words.some((word) => /^(block|blk)?val(ue|or)?\d*$/.test(word));
}

/** An element or a grade, perhaps with a unit or a method: `Cu`, `AU_PPM`, `Au_OK`. */
export function isGrade(name: string): boolean {
  const words = wordsOf(name);
  const isCode = words.some((word) => /^(dom|domain|zone|code|class|cat|type|flag|bin|shell)$/.test(word));
  return !isCode && !isMoney(name) && words.some((word) => ELEMENT.test(word));
}

/** Just an element or a grade, with no more said than its unit. */
export const isPlainGrade = (name: string): boolean =>
  ELEMENT.test(bare(name).replace(/(?<=.)(pct|ppm|ppb|gpt|gt|grade)$/, ""));

/** Something measured, in which a word is a mistake and not a code. */
export const isQuantity = (name: string): boolean => isPlainGrade(name) || MASS.test(bare(name));
