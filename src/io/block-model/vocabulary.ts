/** The names that mining programs and their users give to columns. */

export type PositionKind = "coordinate" | "index" | "size";

// In each list an earlier name wins: beside YC or NORTH, a column Y is yttrium.
const COMPASS = ["east(ing)?s?|este|leste", "north(ing)?s?|norte", "rl|elev(ation|acion)?|cota"];
const LENGTH_UNIT = "(m|met(er|re)s|(us)?(ft|feet|foot)(us)?)?";
const CENTRE =
  "c|centre|center|centroid|cent|cen|ctr|centro|mid|world|coord(inate|enada)?s?|loc(ation)?|pos|utm";
const BENCH = "lev(el)?|bench|layer|banco|nivel";
const SIZE = "inc|dim|siz|size|len|length|ext|extent|blocksize";
const POSITION_NAMES: Record<PositionKind, RegExp[][]> = {
  coordinate: [..."xyz"].map((axis, index) =>
    [
      // Vulcan's xcentre is measured from the model's origin, and xworld is the place itself.
      `${axis}world|world${axis}`,
      `${axis}(${CENTRE})|(block)?(${CENTRE})${axis}`,
      `(${CENTRE}|${axis})?(${COMPASS[index]})(${CENTRE}|${axis})?`,
      `${axis}(pt)?`,
      `(block|blk)${axis}`,
    ].map((pattern) => whole(`(${pattern})${LENGTH_UNIT}`)),
  ),
  index: [..."xyz"].map((axis, index) => {
    const letter = "ijk"[index];
    const word = ["col(umn)?", "row", BENCH][index];
    const marked = `(${axis}|${letter})(index|idx|ind)|(index|idx|ind|indice)(${axis}|${letter})|${axis}id`;
    return [`i${axis}|${letter}${axis}|${axis}i|${marked}`, `(block)?${letter}`, word].map(whole);
  }),
  size: [..."xyz"].map((axis) => [`(${axis}(${SIZE})|(d|${SIZE})${axis})${LENGTH_UNIT}`].map(whole)),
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
  /^[([]?(|-+|%|m|(us ?)?(ft|feet|foot)|ft[3³]|met(er|re)s?|m[3³]|k?t|tonnes|[gt]\/(t|c?m[3³]|cc)|gpt|pp[mb]|pct|oz\/t|(us)?\$(\/t)?|usd|code|text)[)\]]?$/i;

function whole(pattern: string): RegExp {
  return new RegExp(`^(${pattern})$`);
}

/** A name without its unit, accents, punctuation and letter case. */
export function bare(name: string): string {
  const withoutUnit = name.slice(0, 200).replace(/(?<=\S)\s*[([](?![xyz][)\]])[^\d()[\]]*[)\]]$/i, "");
  return withoutUnit
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}

export function wordsOf(name: string): string[] {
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

/** Words that go with X and Y, but do not name a survey grid. */
const NOT_A_GRID = new RegExp(
  `^(sub)?(block|cell|parent)?(${SIZE}|index|idx|ind|min|max|m?orig(in)?|num|count|cells|sub|perm|vel(ocity)?|grad(ient)?|dir|range|dist(ance)?|var|rot|angle|axis|offset|[dknsv]|)$`,
);
const AXIS_WORDS = [
  ["easting", "northing"],
  ["east", "north"],
  ["xc", "yc"],
  ["x", "y"],
  ["e", "n"],
];

/** Each set of coordinates that carries the name of its survey grid: LOCAL_X, MGA_E, EastMine. */
export function findGridNames(names: readonly string[]): (number | undefined)[][] {
  const bareNames = names.map((name) => bare(name).replace(/(?<=..)(us)?(ft|feet)$/, ""));
  return bareNames.flatMap((name, x) => {
    for (const [east, north] of AXIS_WORDS)
      for (let at = name.indexOf(east); at >= 0; at = name.indexOf(east, at + 1)) {
        const [before, after] = [name.slice(0, at), name.slice(at + east.length)];
        const grid = before + after;
        const y = bareNames.indexOf(before + north + after);
        if (y < 0 || /^\d+$/.test(grid) || NOT_A_GRID.test(grid)) continue;
        const z = ["z", "zc", "rl", "elev", "elevation"]
          .map((up) => bareNames.indexOf(before + up + after))
          .find((column) => column >= 0);
        return [[x, y, z ?? findPositions(names, "coordinate")[2]]];
      }
    return [];
  });
}

/** A name that may be a block's elevation, but may also be its thickness or the ground's elevation. */
export function mayBeElevation(name: string): boolean {
  const words = wordsOf(name.normalize("NFKD").replace(/\p{M}/gu, ""));
  const isOther = (word: string): boolean =>
    /^(topo|surf|ground|collar|water|dtm|dem$)/.test(word) || NOT_A_GRID.test(word);
  const isUp = (word: string): boolean =>
    /^(z|h|rl|up|elev.*|height|hgt|alt|altitud.*|altura|hoe?he|quota|[am]*[ms]sl|masl|ahd|vertical|toe|crest|floor)$/.test(
      word,
    );
  return (
    isDepth(name) ||
    ((words.some(isUp) || /.(rl|elev(ation)?|height)$/.test(bare(name))) && !words.some(isOther))
  );
}

export const isDepth = (name: string): boolean =>
  /^z?(depth|profundidade?|tiefe)z?(m|ft)?$/.test(bare(name)) || /^z\W+depth/i.test(name);

export const isWorldCoordinate = (name: string): boolean => bare(name).includes("world");

function asSize(name: string): string {
  const axis = POSITION_NAMES.coordinate.findIndex((some) => some.some((pattern) => pattern.test(name)));
  return axis < 0 ? name : `d${"xyz"[axis]}`;
}

/** A bench goes by its elevation at some mines, and at others by a number counted from either end. */
export const isBench = (name: string): boolean => whole(BENCH).test(bare(name));

/** The fields in which Datamine keeps a cell's number, and the model's extent and rotation. */
export const isDatamineField = (name: string): boolean =>
  /^(ijk|n[xyz]|[xyz](morig|0)|(angle|rotaxis)[123])$/i.test(name);

export const isRealizationColumn = (name: string): boolean => REALIZATION_COLUMN.test(bare(name));

/** In long form, the column that says which metal a row's value is of. */
export const isElementColumn = (name: string): boolean =>
  /^(elem(ent[oe]?)?|metal|analyte|commodity|var(iable)?|attribute)(name)?$/.test(bare(name));

/** A row under the header that gives the type of each field. */
export const isTypesRow = (cells: string[]): boolean =>
  cells.some(Boolean) &&
  cells.every((cell) =>
    /^(|real|float|double|numeric|char(acter)?|long|short|int(eger)?|byte|name)$/i.test(cell),
  );

export const isUnit = (cell: string): boolean => UNIT.test(cell);

/** `Value` alone is money in a table, but GSLIB calls whatever it simulates so. */
export const isBareValue = (name: string): boolean => /^val(ue|or)?s?$/.test(bare(name));

export function isMoney(name: string): boolean {
  const words = wordsOf(name);
  if (MONEY.test(name) || words.some((word) => MONEY_WORD.test(word))) return true;
  if (isBareValue(name) || words.some((word) => ELEMENT.test(word) || word.startsWith("sim"))) return false;
  return words.some((word) => /^(block|blk)?val(ue|or)?\d*$/.test(word));
}

/** A name for a rock type, a zone or a class, whose numbers are not amounts. */
export const isCode = (name: string): boolean =>
  wordsOf(name).some((word) => /^(dom|domain|zone|code|class|cat|type|flag|bin|shell)$/.test(word));

/** An element or a grade, perhaps with a unit or a method: `Cu`, `AU_PPM`, `Au_OK`. */
export function isGrade(name: string): boolean {
  return !isCode(name) && !isMoney(name) && wordsOf(name).some((word) => ELEMENT.test(word));
}

/** Just an element or a grade, with no more said than its unit. */
export const isPlainGrade = (name: string): boolean =>
  ELEMENT.test(bare(name).replace(/(?<=.)(pct|ppm|ppb|gpt|gt|grade)$/, ""));

export const isElement = (word: string): boolean => ELEMENT.test(word);

export const isVolume = (name: string): boolean => /^(block|blk)?vol(ume|umen)?(m3|ft3)?$/.test(bare(name));

export const isTonnes = (name: string): boolean =>
  /^(block|blk|total|tot|rock|dry)?(tonnes?|tons?|tonnage|mass|weight|toneladas|tonelaje)(t|dry)?$/.test(
    bare(name),
  );

export const isDensity = (name: string): boolean =>
  /^(dry|bulk|drybulk|insitu|rock)?(dens(ity|idade?|ite)?|specificgravity)(t?m3|gcm3|gcc)?$/.test(
    bare(name),
  ) ||
  (wordsOf(name).some((word) => /^(dens|density|sg|bd|dbd|isbd|rho)$/.test(word)) && !isCode(name));

/** Something measured, in which a word is a mistake and not a code. */
export const isQuantity = (name: string): boolean => isPlainGrade(name) || MASS.test(bare(name));
