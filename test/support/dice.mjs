import seedrandom from "seedrandom";

export const range = (count) => [...Array(count).keys()];
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

/** Seeded draws for making test cases. They share nothing with the solver's own streams. */
export function dice(seed) {
  const next = seedrandom(`tests/${seed}`);
  const between = (low, high) => low + next() * (high - low);
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return {
    between,
    whole,
    chance: (probability) => next() < probability,
    pick: (options) => options[whole(0, options.length - 1)],
  };
}

/** The indices of every block of a box, from the lowest bench up. */
export const box = (nx, ny, nz) =>
  range(nz).flatMap((iz) => range(ny).flatMap((iy) => range(nx).map((ix) => ({ ix, iy, iz }))));
