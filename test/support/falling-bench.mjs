import { dice, range } from "./dice.mjs";

/** One bench whose grade falls row by row, a year's mining to a row, with the value of every life by counting. */
export function fallingBench(seed) {
  const roll = dice(`bench/${seed}`);
  const [years, perYear] = [roll.whole(6, 16), roll.pick([1, 2, 5, 12, 50])];
  const gradeOf = (year) => 1.2 - (0.8 * year) / years;
  const [capital, fixedCost, closureCost] = [
    roll.between(1e7, 5e7),
    roll.between(2e6, 9e6),
    roll.between(0, roll.pick([3e6, 2e7])),
  ];
  const [rate, depreciationYears, discountRate] = [
    roll.pick([0.25, 0.4]),
    roll.whole(2, 16),
    roll.pick([0.05, 0.1]),
  ];
  const limit = [{ attribute: "tonnes", max: 1e6, surplusCost: 500 }];
  const limitsMill = roll.chance(0.5);
  const blocks = range(years).flatMap((ix) =>
    range(perYear).map((iy) => ({ ix, iy, iz: 0, CU: [gradeOf(ix), gradeOf(ix)] })),
  );
  const spec = {
    name: `falling bench ${seed}`,
    periods: years,
    discountRate,
    realizations: { training: 2, heldOut: 0 },
    prices: { copper: 5000 },
    finance: { capital, fixedCost, closureCost, tax: { rate, depreciationYears } },
    mines: [
      {
        name: "pit",
        deposit: { blockSize: [10, 10, 10], blocks },
        tonnes: 1e6 / perYear,
        grades: { cu: { column: "CU", unit: "%" } },
        slope: { angle: 45 },
        cost: "2 * tonnes",
        targets: limitsMill ? [] : limit,
      },
    ],
    locations: [
      {
        name: "mill",
        kind: "processor",
        accepts: ["rock"],
        revenue: "cu * copper",
        cost: "18 * tonnes",
        targets: limitsMill ? limit : [],
      },
      { name: "dump", kind: "dump", accepts: ["rock"] },
    ],
  };
  const worthOf = (life) => {
    let [value, loss] = [-capital, 0];
    for (const year of range(life)) {
      const isLast = year === life - 1;
      const cash = 1e6 * (50 * gradeOf(year) - 20) - fixedCost - (isLast ? closureCost : 0);
      const onBooks = (at) => capital * Math.max(0, 1 - at / depreciationYears);
      const profit = cash - loss - (onBooks(year) - (isLast ? 0 : onBooks(year + 1)));
      loss = Math.max(0, -profit);
      value += (cash - rate * Math.max(0, profit)) / (1 + discountRate) ** (year + 1);
    }
    return value;
  };
  return { spec, byLife: range(years).map((life) => worthOf(life + 1)) };
}
