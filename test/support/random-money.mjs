/** Adds hard limits, finance, opening stock and whole-life targets to a random case. */
import { dice } from "./dice.mjs";

function addOverflow(spec, roll) {
  const at = (name) => spec.locations.find((location) => location.name === name);
  const [mill, leach, pile, second, smelter, shed] = [
    "mill",
    "leach",
    "pile",
    "second pile",
    "smelter",
    "shed",
  ].map(at);
  const harden = (location, overflowTo, ...targets) => {
    const kept = (location.targets ?? []).filter(
      (old) => !targets.some((t) => t.attribute === old.attribute && !t.wholeLife),
    );
    Object.assign(location, { overflowTo, targets: [...kept, ...targets] });
  };
  const some = (probability, target) => (roll.chance(probability) ? [target] : []);
  // The piles take no oxide, so the mill's overflow divides.
  const piles = [pile, second].filter((own) => own && roll.chance(0.85)).map(({ name }) => name);
  leach.attributes.area = "tonnes / 3 + 20 * hours";
  harden(
    mill,
    [...piles.slice(0, 1), roll.pick(["leach", "leach", "dump"])],
    ...some(0.25, { attribute: "tonnes", max: roll.between(6e3, 16e3), wholeLife: true }),
  );
  if (roll.chance(0.7))
    harden(
      leach,
      "dump",
      roll.pick([
        { attribute: "tonnes", max: roll.between(1500, 5000) },
        { attribute: "area", max: roll.between(800, 2500) },
        { attribute: "area", max: roll.between(2000, 6000), wholeLife: true },
      ]),
    );
  for (const own of [pile, second].filter((own) => own && roll.chance(0.8))) {
    const next = own === pile && second ? "second pile" : roll.pick(["leach", "dump"]);
    harden(
      own,
      next,
      roll.pick([
        { attribute: "tonnes", max: roll.between(1600, 4000) },
        { attribute: "hours", max: roll.between(20, 40) },
        { attribute: "received", max: roll.between(1000, 3000) },
      ]),
      ...some(0.2, { attribute: "reclaimed", max: roll.between(1500, 4000), wholeLife: true }),
    );
  }
  if (smelter && roll.chance(0.7))
    harden(smelter, "port", { attribute: "tonnes", max: roll.between(40, 120) });
  if (shed && roll.chance(0.7)) harden(shed, "port", { attribute: "tonnes", max: roll.between(10, 60) });
}

function addStocksAndTotals(spec, roll) {
  for (const pile of spec.locations.filter(({ name }) => name.endsWith("pile"))) {
    const tonnes = roll.between(200, 1500);
    if (roll.chance(0.6))
      pile.openingStock = { tonnes, grades: { cu: 0.9, au: 0.2 }, additive: { hours: tonnes / 100 } };
    if (roll.chance(0.6))
      pile.closingValue = roll.pick([
        "0.3 * cu * copper",
        "-2 * tonnes",
        "if(stockGrade > 0.7, 5, -1) * tonnes",
      ]);
  }
  const total = (min, max) => ({
    attribute: "tonnes",
    wholeLife: true,
    min,
    max,
    shortageCost: 2,
    surplusCost: 7,
  });
  if (roll.chance(0.5)) spec.mines[0].targets.push(total(2e4, 3e4));
  if (roll.chance(0.4)) {
    spec.locations.find(({ name }) => name === "dump").targets = [total(2000, 5000)];
    spec.investments[0].adds.push({ location: "dump", limit: "tonnesToDate", amount: 400 });
  }
}

export function withMoney(
  original,
  seed,
  { overflow = true, finance = true, idling = false, diluted = false, running = false } = {},
) {
  const [spec, roll] = [structuredClone(original), dice(`money/${seed}`)];
  if (overflow) addOverflow(spec, roll);
  addStocksAndTotals(spec, roll);
  if (finance)
    spec.finance = {
      capital: roll.between(0, 4e5),
      fixedCost: roll.between(1e4, 6e4),
      closureCost: roll.between(0, 5e4),
      ...(roll.chance(0.8) && {
        tax: { rate: roll.between(0.1, 0.4), depreciationYears: roll.pick([0, 1.5, 3, 10, undefined]) },
      }),
      ...(idling && { idleCost: roll.between(0, 1e4), restartCost: roll.between(0, 3e4) }),
    };
  if (running) {
    const asset = () => ({ amount: roll.between(0, 2e5), years: roll.pick([0, 0.7, 2, 9]) });
    spec.finance.tax ??= { rate: 0.3 };
    spec.finance.opening = { undepreciated: [asset(), asset()], losses: roll.between(0, 2e5) };
    spec.investments[0].bought = [0.2, 1.3].map((yearsAgo) => ({ units: roll.whole(1, 2), yearsAgo }));
    spec.investments[3].bought = [{ units: 1, yearsAgo: 0.3 }];
  }
  for (const mine of diluted ? spec.mines : []) {
    Object.assign(mine, { dilution: roll.between(0, 0.3), oreLoss: roll.between(0, 0.2) });
    if (roll.chance(0.6)) Object.assign(mine, { clusterOn: undefined, cutOffOn: "CU + 0.5 * AU" });
  }
  return spec;
}
