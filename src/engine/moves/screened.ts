import type { Move } from "../../core/anneal/annealer";
import type { Schedule } from "../../core/anneal/schedule";
import type { FullSearch } from "../problem/problem";

/** Trials are classed by the power of two of the worth that they bring forward or put back. */
const SIZES = 16;
/** A class is always valued if it is accepted at least this share as often as the move's trials are on average. */
const WORTHWHILE = 0.5;
/** However badly a class does, this share of it is valued, as a plant may be overfilled or starved later. */
const LEAST_VALUED = 0.05;
const FIRST_RATE = 0.1;
const MEMORY = { ofClass: 1 / 50, ofMove: 1 / 2000 };

/**
 * A move on blocks that drops most trials of the kinds that are nearly always refused, before they are valued in every
 * scenario. Such a trial puts back much more ore than it brings forward, or the reverse, and so upsets a full plant.
 */
export function screened(
  move: Move<FullSearch>,
  { problem, blockTemperature = 1 }: FullSearch,
): Move<FullSearch> {
  const { worth, complex } = problem;
  /** By period, sign and size: how often the class was accepted lately, and how far it is owed a valuation. */
  const accepted = new Float64Array((complex.periods.length + 1) * 2 * SIZES).fill(FIRST_RATE);
  const owed = new Float64Array(accepted.length);
  let usual = FIRST_RATE;
  let last: Schedule | undefined;
  let [lastClass, lastBlock, lastPeriod] = [0, 0, 0];
  return {
    ...move,
    propose(search, random) {
      if (last) {
        const outcome = last.period[lastBlock] === lastPeriod ? 1 : 0;
        accepted[lastClass] += MEMORY.ofClass * (outcome - accepted[lastClass]);
        usual += MEMORY.ofMove * (outcome - usual);
        last = undefined;
      }
      if (!move.propose(search, random)) return false;
      const { trialBlock, trialFrom, trialTo, trialSize } = search.schedule;
      let forward = 0;
      for (let entry = 0; entry < trialSize; entry++)
        forward += trialTo[entry] < trialFrom[entry] ? worth[trialBlock[entry]] : -worth[trialBlock[entry]];
      const size = 32 - Math.clz32(Math.min(Math.abs(forward) / blockTemperature, (1 << (SIZES - 1)) - 1));
      const own = (2 * Math.min(trialFrom[0], trialTo[0]) + (forward > 0 ? 1 : 0)) * SIZES + size;
      owed[own] += Math.min(1, Math.max(LEAST_VALUED, accepted[own] / (WORTHWHILE * usual)));
      if (owed[own] < 1) return false;
      owed[own]--;
      last = search.schedule;
      lastClass = own;
      lastBlock = trialBlock[0];
      lastPeriod = trialTo[0];
      return true;
    },
  };
}
