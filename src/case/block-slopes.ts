import { InputError } from "../core/errors";
import { centroidOf } from "../deposit/block-model";
import { spellingsOf } from "../deposit/codes";
import type { WallAngle } from "../deposit/cone";
import type { Slope } from "../deposit/slope";
import { suggestName } from "../support/names";
import type { MineSpec } from "./schema";
import type { TypicalColumns } from "./typical-columns";

type Settings = MineSpec["slope"];
/** Where the user gave a setting, for messages. */
type FieldOf = (setting: keyof Settings) => string;

/** Angles from a column are rounded down to a tenth of a degree, which keeps the cones few. */
const STEPS_PER_DEGREE = 10;
/** In steps. An angle that is a whole step but for floating-point error must not lose one. */
const ROUNDING = 1e-6;

/** Each block's wall: from the column if it has a value there, else by its rock, else by azimuth, else the one angle. */
export function slopeOfBlocks(
  settings: Settings,
  columns: TypicalColumns,
  fieldOf: FieldOf,
  warn: (warning: string) => void,
): Slope {
  const { benches, byRock, column } = settings;
  const byDefault = settings.byAzimuth ?? settings.angle;
  if (!byRock && column === undefined) {
    if (byDefault !== undefined) return { angle: byDefault, benches };
    throw new InputError("This field is missing. Add it, or give byAzimuth, byRock or column.", {
      field: fieldOf("angle"),
    });
  }
  const ofColumn = column === undefined ? undefined : anglesIn(columns, column, fieldOf("column"));
  const ofRock = byRock && wallsByRock(byRock, settings.rockColumn, columns, fieldOf, warn);
  const zones = new Map<WallAngle, number>();
  const zone = new Uint16Array(columns.model.blockCount).map((_, block) => {
    const wall = ofColumn?.[block] || (ofRock?.(block) ?? byDefault);
    if (wall === undefined)
      throw new InputError(
        `The block at (${centroidOf(columns.model, block).join(", ")}) has no slope from its ${ofColumn ? "column" : "rock"}. Give an angle for such blocks.`,
        { field: fieldOf("angle") },
      );
    if (!zones.has(wall)) zones.set(wall, zones.size);
    return zones.get(wall) ?? 0;
  });
  const angles = [...zones.keys()];
  return angles.length === 1 ? { angle: angles[0], benches } : { angles, zone, benches };
}

/** NaN or 0 where the column gives no angle. */
function anglesIn(columns: TypicalColumns, name: string, field: string): Float64Array {
  const { values, labels } = columns.get(name, field);
  if (labels)
    throw new InputError(
      `The column "${name}" holds text, such as "${labels.at(-1)}". Name a column of angles, or give slopes by rock.`,
      { field },
    );
  const invalid = values.findIndex((angle) => angle !== 0 && (angle < 10 || angle > 90));
  if (invalid >= 0)
    throw new InputError(
      `The block at (${centroidOf(columns.model, invalid).join(", ")}) has a slope of ${values[invalid]}. Give degrees from the horizontal, from 10 to 90, or leave it blank.`,
      { field },
    );
  return values.map((angle) => Math.floor(angle * STEPS_PER_DEGREE + ROUNDING) / STEPS_PER_DEGREE);
}

function wallsByRock(
  byRock: Record<string, WallAngle>,
  rockColumn: string | undefined,
  columns: TypicalColumns,
  fieldOf: FieldOf,
  warn: (warning: string) => void,
): (block: number) => WallAngle | undefined {
  const field = fieldOf("rockColumn");
  if (rockColumn === undefined)
    throw new InputError("Slopes by rock need the column of rock codes. Name it here.", { field });
  const { values, labels } = columns.get(rockColumn, field, true);
  const present = new Set(values);
  const walls = new Map<number, WallAngle>();
  for (const [code, wall] of Object.entries(byRock)) {
    const spellings = labels ? spellingsOf(code, labels, Object.keys(byRock)) : [Number(code)];
    const found = spellings.filter((value) => !Number.isNaN(value) && present.has(value));
    for (const value of found) walls.set(value, wall);
    if (found.length === 0)
      warn(
        `No block has the ${rockColumn} "${code}", so its slope is not used. ${suggestName(code, labels ?? [...present].filter(Number.isFinite).map(String))}`,
      );
  }
  return (block) => walls.get(values[block]);
}
