/** Geometric interpolation, for quantities that span orders of magnitude. */

import { pow } from "../core/math/pow";
import type { Random } from "../core/math/random";

/** The value at `progress`, from 0 to 1, of a quantity that changes by a constant factor. */
export const between = ([first, last]: number[], progress: number): number =>
  first * pow(last / first, progress);

/** A value from a range, of which every order of magnitude is as likely. */
export const drawScale = (random: Random, range: number[]): number => between(range, random.uniform());
