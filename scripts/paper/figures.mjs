// The paper's figures beside those of `replica`.
import { measuresOf } from "./measures.mjs";

const whole = (value) => Math.round(value).toLocaleString("en-US");
const tenths = (value) => value.toFixed(1);
const percent = (share) => `${Math.round(100 * share)}%`;
const HALF_A_TRUCK = 1.75;

const within = (low, high) => (value) => value >= low - 1e-9 && value <= high + 1e-9;
const near = (published, share) => within(published * (1 - share), published * (1 + share));

/** A figure is `read` from the measures, shown by `format`, and held to the paper's by `agrees`. */
const row = (figure, paper, read, format, agrees) => ({ figure, paper, read, format, agrees });

const npvRows = (name, plan, published, tolerance) =>
  ["p10", "p50", "p90"].map((key, index) =>
    row(
      `${name} ${key.toUpperCase()} NPV, US$M`,
      whole(published[index]),
      (measures) => measures[plan][key],
      whole,
      near(published[index], tolerance),
    ),
  );

/** Reads a figure that only a plan with a fork has. */
const ifForked = (read) => (measures) => (measures.fork ? read(measures) : null);

const FITTED = [
  ...npvRows("base case", "base", [1246, 1320, 1374], 0.025),
  ...npvRows("dynamic", "dynamic", [1320, 1460, 1580], 0.04),
  row(
    "gain in P50",
    "10.5%",
    ({ gain }) => gain,
    (gain) => `${tenths(100 * gain)}%`,
    within(0.085, 0.125),
  ),
  row("base case mines, Mt a year", "14", ({ base }) => base.mined, tenths, near(14, 0.05)),
  row("base case mills, Mt a year", "2.4", ({ base }) => base.milled, tenths, near(2.4, 0.02)),
  row(
    "year of the fork",
    "4",
    ifForked(({ fork }) => fork.year),
    whole,
    within(3, 5),
  ),
  row(
    "share that buys the crusher",
    "43%",
    ifForked(({ fork }) => fork.share),
    percent,
    within(0.4, 0.6),
  ),
  row(
    "years until the fleet is largest",
    "5",
    ifForked(({ plain }) => plain.rampUp),
    whole,
    within(4, 6),
  ),
  row(
    "fleet from year 6, no crusher, Mt a year",
    "17.5",
    ifForked(({ plain }) => plain.fleetFrom6),
    tenths,
    within(17.5 - HALF_A_TRUCK, 17.5 + HALF_A_TRUCK),
  ),
  row(
    "fleet in years 6 to 13, crusher, Mt a year",
    "20 to 25",
    ifForked(({ crusher }) => crusher.fleet6To13),
    tenths,
    within(20 - HALF_A_TRUCK, 25 + HALF_A_TRUCK),
  ),
];

const PREDICTED = [
  row(
    "the mill's share of the profit",
    "most",
    ({ base }) => base.millShare,
    percent,
    (share) => share > 0.5,
  ),
  row(
    "largest fleet, crusher, Mt a year",
    "25",
    ifForked(({ crusher }) => crusher.largestFleet),
    tenths,
    within(25 - HALF_A_TRUCK, 25 + HALF_A_TRUCK),
  ),
  row(
    "extra trucks by year 5, crusher",
    "1",
    ifForked(({ crusher, plain }) => crusher.trucksByYear5 - plain.trucksByYear5),
    whole,
    within(1, 1),
  ),
  row(
    "years in mill mode, no crusher",
    "most",
    ifForked(({ plain }) => plain.millMode),
    percent,
    (share) => share > 0.5,
  ),
  row(
    "years in mill mode, crusher",
    "few",
    ifForked(({ crusher }) => crusher.millMode),
    percent,
    (share) => share < 0.5,
  ),
  row(
    "years of coarse blasting, crusher",
    "few",
    ifForked(({ crusher }) => crusher.blastingMode),
    percent,
    (share) => share < 0.5,
  ),
];

/** A row for each figure. Those of the training realizations are used, as in the paper. */
export function besideThePaper(comparison) {
  const measures = measuresOf(comparison);
  const judged =
    (how) =>
    ({ figure, paper, read, format, agrees }) => {
      const value = read(measures);
      const [ours, isClose] = value === null ? ["no fork", false] : [format(value), agrees(value)];
      return { figure, paper, ours, how, agrees: isClose ? "yes" : "no" };
    };
  return [...FITTED.map(judged("fitted")), ...PREDICTED.map(judged("predicted"))];
}
