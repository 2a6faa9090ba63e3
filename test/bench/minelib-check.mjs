// A naive check of a MineLib schedule. It shares no code with the product.
import { readFileSync } from "node:fs";

export const linesOf = (file) =>
  readFileSync(file, "utf8")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && line[0] !== "%");
export const cellsOf = (line) => line.split(/\s+/);

/** Each keyword's value, and the rows under it. */
export function readSections(file) {
  const sections = {};
  let rows;
  for (const line of linesOf(file)) {
    if (/^\d/.test(line)) rows.push(cellsOf(line));
    else {
      const [keyword, value] = line.split(":");
      rows = [];
      sections[keyword.trim().replaceAll(" ", "_")] = { value, rows };
    }
  }
  return sections;
}

/** Returns the schedule's value, and throws if it breaks a constraint. */
export function checkSchedule(modelFile, precedenceFile, solutionFile) {
  const model = readSections(modelFile);
  const rowsOf = (keyword) => model[keyword]?.rows ?? [];
  const profits = new Map(rowsOf("OBJECTIVE_FUNCTION").map(([block, ...values]) => [Number(block), values]));
  const mined = new Map();
  let value = 0;
  for (const line of linesOf(solutionFile)) {
    const [block, destination = 0, period = 0, fraction = 1] = cellsOf(line).map(Number);
    if (!mined.has(block)) mined.set(block, { period, fractions: [] });
    const entry = mined.get(block);
    const inRange = period >= 0 && period < Number(model.NPERIODS?.value ?? 1) && fraction > 0;
    if (!inRange || entry.period !== period || entry.fractions[destination])
      throw new Error(`Bad line: ${line}`);
    entry.fractions[destination] = fraction;
    value +=
      (fraction * profits.get(block)[destination]) / (1 + Number(model.DISCOUNT_RATE?.value ?? 0)) ** period;
  }
  for (const [block, { fractions }] of mined)
    if (Math.abs(fractions.reduce((sum, part) => sum + part) - 1) > 1e-9)
      throw new Error(`Block ${block} is not whole.`);

  for (const line of linesOf(precedenceFile)) {
    const [block, , ...above] = cellsOf(line).map(Number);
    if (mined.has(block) && !above.every((other) => mined.get(other)?.period <= mined.get(block).period))
      throw new Error(`Block ${block} is mined while covered.`);
  }

  const used = {};
  for (const row of rowsOf("RESOURCE_CONSTRAINT_COEFFICIENTS")) {
    const [block, destination, resource, amount] = (row.length === 4 ? row : row.toSpliced(1, 0, 0)).map(
      Number,
    );
    const { period, fractions } = mined.get(block) ?? {};
    used[[resource, period]] = (used[[resource, period]] ?? 0) + amount * (fractions?.[destination] ?? 0);
  }
  for (const [resource, period, kind, ...limits] of rowsOf("RESOURCE_CONSTRAINT_LIMITS")) {
    const amount = used[[resource, period]] ?? 0;
    const rounding = 1e-10 * Math.max(1, Math.abs(amount));
    if (
      (kind !== "L" && amount + rounding < limits[0]) ||
      (kind !== "G" && amount - rounding > limits.at(-1))
    )
      throw new Error(`Resource ${resource} breaks its limit in period ${period}, at ${amount}.`);
  }
  return value;
}
