import type { Xyz } from "../../core/plan/plan";
import type { LoadedBlockModel } from "./loaded";
import { tidy } from "./placing/axis";
import { xyz } from "./placing/positions";
import type { Table } from "./table";
import { bare, isUnit, isVolume } from "./vocabulary";
import { dimensions } from "./wording";

export const METRES = { m: 1, ft: 0.3048, "us-ft": 1200 / 3937 };
type LengthUnit = keyof typeof METRES;

/** A volume above this multiple of a block's cubic metres cannot be in cubic metres, even after rounding. */
const MOST_VOLUME = 1.02;

const FEET = /(?<![a-z/])(ft|feet|foot|pies)(?![a-z\d³²^/]| ?wall)|(ft|feet)$|usft|ftus/i;
const OTHER_UNITS = /(?:^|[\s_([])(km|cm|mm|yd|yards?|inch(?:es)?|miles?|deg(?:rees)?)[)\]\s]*$/i;
const SURVEY = /(?<![a-z])us[\s_-]*(survey[\s_-]*)?f|(ft|foot|feet)[\s_-]*\(?us|survey[\s_-]*f/i;

function unitIn(text = ""): LengthUnit | undefined {
  if (FEET.test(text) && !/\/\s*ft$|[a-z]{2}[aeiou]ft$/i.test(text))
    return SURVEY.test(text) ? "us-ft" : "ft";
  return /(?<![a-z/])(m|met(er|re)s?)[)\]\s]*$/i.test(text) ? "m" : undefined;
}

/**
 * The metres in one of the file's units along each axis, by the option, the units in the columns' names, or a
 * title.
 */
export function metresPerUnit(table: Table): Xyz {
  const { header, roles, preamble } = table;
  const { options, warn } = table.reading;
  if (options.lengthUnit) return xyz(() => METRES[options.lengthUnit ?? "m"]);
  const { notes = [] } = header;
  const stated = [..."xyz"].map((letter, axis) => {
    const isUsed = axis === 2 && (!roles.coordinates || table.keys.includes(roles.elevation ?? -1));
    const columns = [roles.coordinates?.[axis], roles.sizes[axis], isUsed ? roles.elevation : undefined];
    const texts = columns.flatMap((column) =>
      column === undefined
        ? []
        : [header.names[column], header.remarks?.[column], ...preamble.map((row) => row[column])],
    );
    const keyed = new RegExp(`\\b${letter}_?units?\\s*[=:]\\s*"?([^,;"\\n]+)`, "i").exec(
      notes.join("\n"),
    )?.[1];
    const other = [...texts, keyed].map((text) => OTHER_UNITS.exec(text ?? "")?.[1]).find(Boolean);
    if (other)
      throw table.error(
        `Lengths along ${letter} are in "${other}". Convert them to metres or feet. If they are so already, give \`lengthUnit\`.`,
      );
    return [...texts, keyed].map(unitIn).find(Boolean);
  });
  const rows = preamble.map((cells) => cells.join(" "));
  const inFeet = [...notes, ...rows].filter((note) =>
    /(?<![a-z/])(us)?f(ee|oo)?t(us)?\b(?! ?wall)/i.test(note),
  );
  const sure = inFeet.find(
    (note) =>
      note.split(/\s+/).every(isUnit) ||
      /\b(units?|coord\w*|lengths?|dimensions|(block|cell) sizes?|grid|model)\b[\s:=,;"(]*((are|is|in|us|survey|international)\s+)*f(ee|oo)?t\b|\dx[\d.]+\s*f|\d x [\d.]+\s*f/i.test(
        note,
      ),
  );
  const usual = stated.find(Boolean) ?? (sure && (SURVEY.test(sure) ? "us-ft" : "ft"));
  if (!usual && inFeet.length > 0)
    warn(
      "The header speaks of feet, but lengths were taken as metres. If they are feet, give `lengthUnit` (--length-unit ft).",
    );
  return xyz((axis) => METRES[stated[axis] ?? (usual || "m")]);
}

/** Converts the grid, and any column of volumes that is in cubic feet. */
export function inMetres(model: LoadedBlockModel, scale: Xyz): LoadedBlockModel {
  if (scale.every((metres) => metres === 1)) return model;
  const scaled = (lengths: Xyz): Xyz => xyz((axis) => tidy(lengths[axis] * scale[axis]));
  const grid = { ...model.grid, blockSize: scaled(model.grid.blockSize), origin: scaled(model.grid.origin) };
  const axes = [..."xyz"].filter((_, axis) => scale[axis] !== 1);
  const said = [
    `Lengths${axes.length < 3 ? ` along ${axes.join(" and ")}` : ""} are in feet, and were converted: blocks of ` +
      `${dimensions(model.grid.blockSize)} are ${dimensions(grid.blockSize)} m. Results are in metres, and \`volume\` in cubic metres.`,
  ];
  const attributes = { ...model.attributes };
  const [width, length, height] = grid.blockSize;
  for (const [name, { values, labels }] of Object.entries(attributes)) {
    if (labels) continue;
    const largest = values[0].reduce((most, value) => Math.max(most, value || 0), 0);
    if (isVolume(name) && !bare(name).endsWith("m3") && largest > MOST_VOLUME * width * length * height) {
      attributes[name] = {
        values: values.map((array) => array.map((value) => value * scale[0] * scale[1] * scale[2])),
      };
      said.push(`${name} was converted too.`);
    }
  }
  const warnings = model.needsBlockSize ? model.warnings : [...model.warnings, said.join(" ")];
  return { ...model, grid, attributes, warnings, metresPerUnit: scale };
}
