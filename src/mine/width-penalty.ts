import type { Case } from "../case/case";
import { benchReach, widthInBlocks } from "../deposit/bench";
import { CellIndex } from "../deposit/block-model";

/** By period: the penalty for every neighbour within the width that is mined later than a block, or never (Eq. 7). */
export function widthPenalties(source: Case, period: Int16Array): number[] {
  const { periods } = source.complex;
  const penalties = periods.map(() => 0);
  for (const { orebody, model, firstBlock } of source.mines) {
    const { width } = orebody.mine;
    if (!width) continue;
    const [reachX, reachY] = benchReach(model, widthInBlocks(model, width.metres));
    const index = new CellIndex(model);
    for (let block = 0; block < model.blockCount; block++) {
      const minedIn = period[firstBlock + block];
      if (minedIn >= periods.length) continue;
      let later = 0;
      for (let dy = -reachY; dy <= reachY; dy++)
        for (let dx = -reachX; dx <= reachX; dx++) {
          const other = index.blockAt(model.ix[block] + dx, model.iy[block] + dy, model.iz[block]);
          if (other >= 0 && period[firstBlock + other] > minedIn) later++;
        }
      penalties[minedIn] += later * width.penalty;
    }
  }
  return penalties;
}

/** Their discounted total. */
export const widthPenalty = (source: Case, period: Int16Array): number =>
  widthPenalties(source, period).reduce(
    (total, penalty, at) => total + penalty * source.complex.periods[at].riskDiscount,
    0,
  );
