/** Codes for air or for no estimate, in a column where any number could be a true amount. */
import { HUGE, isSentinel } from "../sentinels";
import { counted } from "../wording";
import { countAboveGround } from "./ground";
import type { Model, Use } from "./use";

/** A number among amounts of money that may stand for air, or for no estimate. */
interface RepeatedCode {
  code: number;
  count: number;
  hasOtherLosses: boolean;
}

/** A code such as -99 that is far commoner than the amounts around it, as no true amount would be. */
function repeatedCode(values: Float64Array): RepeatedCode | undefined {
  const counts = new Map<number, number>();
  for (let block = 0; block < values.length; block++) {
    const value = values[block];
    if (Math.abs(value) >= HUGE || (value <= -99 && isSentinel(value)))
      counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const [code, count] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [0, 0];
  if (count < 2 && Math.abs(code) < HUGE) return undefined;
  let [near, losses] = [0, 0];
  for (let block = 0; block < values.length; block++) {
    if (values[block] === code) continue;
    if (Math.abs(values[block] / code - 1) < 0.1) near++;
    if (values[block] < 0) losses++;
  }
  return count > near / 2 ? { code, count, hasOtherLosses: losses > 0 || Math.abs(code) >= HUGE } : undefined;
}

const doubtOfCode = (name: string, { code, count }: RepeatedCode): string =>
  `${name} is exactly ${code} in ${counted(count, "block")}, and that was taken as money. If it marks air or a missing value, ` +
  `list it in \`missingValues\` (--missing-values=${code}).`;

export function codeAsMoney(model: Model, { money, options }: Use): string[] {
  if (options.missingValues) return [];
  const others = Object.values(model.attributes).map(({ values }) => values[0]);
  return money.flatMap((name) => {
    const [values] = model.attributes[name].values;
    const found = repeatedCode(values);
    if (!found) return [];
    // The only loss in a column may be the true cost of all waste, unless its blocks are blank otherwise or lie on top.
    const isCoded = (block: number): boolean => values[block] === found.code;
    const isBlankIn = (other: Float64Array): boolean =>
      other !== values &&
      values.every(
        (_, block) => !isCoded(block) || Number.isNaN(other[block]) || other[block] === found.code,
      );
    return found.hasOtherLosses || others.some(isBlankIn) || countAboveGround(model, isCoded) === found.count
      ? doubtOfCode(name, found)
      : [];
  });
}
