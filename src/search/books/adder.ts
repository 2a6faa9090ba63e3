/** Adds `sign` times the primary attributes of each lane whose bit is set, from one table's stretch to another's. */
export type Adder = (
  table: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  lanes: number,
  sign: number,
) => void;

const adders = new Map<number, Adder>();

/** The search spends a third of its time here, and a loop over three or four attributes costs more than its sums. */
export function adderOf(primaries: number): Adder {
  const sums = Array.from(
    { length: primaries },
    (_, at) => `table[to + lane + ${at}] += sign * source[from + lane + ${at}];`,
  );
  const source = `
    for (let left = lanes; left !== 0; left &= left - 1) {
      const lane = (31 - Math.clz32(left & -left)) * ${primaries};
      ${sums.join("\n")}
    }`;
  const adder =
    adders.get(primaries) ??
    (new Function("table", "to", "source", "from", "lanes", "sign", source) as Adder);
  adders.set(primaries, adder);
  return adder;
}
