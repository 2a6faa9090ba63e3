/** The flags of `pit`, and how their text is read. */
import { InvalidArgumentError } from "commander";
import { faultOfAzimuths, type WallAngle } from "../deposit/cone";
import { LIMITS } from "../support/limits";
import { numberThat } from "./flags";
import type { ReaderFlags } from "./reader-flags";

export interface PitFlags extends ReaderFlags {
  attribute?: string;
  revenue?: string;
  cost?: string;
  processingCost?: string;
  tonnes?: string;
  slope: WallAngle;
  rockSlope?: Record<string, WallAngle>;
  rockColumn?: string;
  slopeColumn?: string;
  benches: number;
  exclude?: string;
  /** True for the usual factors. */
  shells?: number[] | true;
  chart?: string;
  out?: string;
  json?: boolean;
}

const parseAngle = numberThat((value) => value > 0 && value <= 90, "an angle above 0 and up to 90");
const parseAzimuth = numberThat((value) => value >= 0 && value <= 360, "azimuths from 0 to 360");
const parseFactor = numberThat((value) => value > 0, "factors above 0, as in 0.5,0.75,1 or 0.3:1.2:0.1");

/** `45`, or `0:35,90:45,180:55`. */
export function parseWall(text: string): WallAngle {
  if (!/[:,]/.test(text)) return parseAngle(text);
  const wall = text.split(",").map((pair): [number, number] => {
    const parts = pair.split(":");
    if (parts.length !== 2)
      throw new InvalidArgumentError("Give one angle, or pairs of azimuth and angle as in 0:35,90:45.");
    return [parseAzimuth(parts[0]), parseAngle(parts[1])];
  });
  const fault = faultOfAzimuths(wall);
  if (fault) throw new InvalidArgumentError(`${fault}.`);
  return wall;
}

/** `oxide=35`, or `fresh=0:45,180:50`. */
export function addRockSlope(
  text: string,
  slopes: Record<string, WallAngle> = {},
): Record<string, WallAngle> {
  const [, code, wall] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (!code) throw new InvalidArgumentError("Write it as oxide=35, or as fresh=0:45,180:50.");
  return { ...slopes, [code.trim()]: parseWall(wall) };
}

/** Keeps the last factor of a range when rounding leaves the count of steps just under a whole number. */
const STEP_TOLERANCE = 1e-9;
/** Rounding to this many digits makes 0.1 + 0.2 the factor 0.3. */
const FACTOR_DIGITS = 12;

/** `0.5,0.75,1`, or `FIRST:LAST:STEP`. Returns them in ascending order, without repeats. */
export function parseFactors(text: string): number[] {
  const factors = text.split(",").flatMap((item) => {
    const [first, last, step, ...more] = item.split(":").map(parseFactor);
    if (last === undefined) return first;
    if (step === undefined || more.length > 0 || last < first)
      throw new InvalidArgumentError("Write a range as FIRST:LAST:STEP, such as 0.3:1.2:0.1.");
    const count = Math.min(LIMITS.shells, Math.floor((last - first) / step + STEP_TOLERANCE)) + 1;
    return Array.from({ length: count }, (_, index) =>
      Number((first + index * step).toPrecision(FACTOR_DIGITS)),
    );
  });
  if (factors.length > LIMITS.shells)
    throw new InvalidArgumentError(`Give at most ${LIMITS.shells} factors.`);
  return [...new Set(factors)].sort((a, b) => a - b);
}
