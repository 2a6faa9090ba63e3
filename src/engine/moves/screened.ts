import type { Move } from "../../core/anneal/annealer";
import type { Schedule } from "../../core/anneal/schedule";
import type { FullSearch } from "../problem/problem";

/** Trials are classed by the power of two of the worth that they bring forward or put back. */
const SIZES = 16;
/** A class is always valued if it is accepted at least this share as often as the move's trials are on average. */
const WORTHWHILE = 0.5;
/** However badly a class does, this share of it is valued, as a plant may be overfilled or starved later. */
const LEAST_VALUED = 0.05;
/** The acceptance rate that is assumed before any trial. All classes start equal, so all are valued at first. */
const FIRST_RATE = 0.1;
/**
 * The weight of the latest trial in the running acceptance rates. A class sees fewer trials, so it must learn faster.
 */
const SMOOTHING = { ofClass: 1 / 50, ofMove: 1 / 2000 };

/**
 * A move on blocks that drops most trials of the kinds that are nearly always refused, before they are valued in every
 * scenario. Such a trial puts back much more ore than it brings forward, or the reverse, and so upsets a full plant.
 */
export function screened(
  move: Move<FullSearch>,
  { problem, blockTemperature = 1 }: FullSearch,
): Move<FullSearch> {
  const { worth, complex } = problem;
  /** By class, which is a period, a sign and a size: how often its trials were accepted lately. */
  const classRate = new Float64Array((complex.periods.length + 1) * 2 * SIZES).fill(FIRST_RATE);
  /** By class: each trial adds the share of them that is to be valued, and one is valued whenever this reaches 1. */
  const credit = new Float64Array(classRate.length);
  let moveRate = FIRST_RATE;
  let last: Schedule | undefined;
  let [lastClass, lastBlock, lastPeriod] = [0, 0, 0];
  return {
    ...move,
    propose(search, random) {
      // A move is not told its outcome, so it looks whether the last trial's first block stayed where it was put.
      if (last) {
        const outcome = last.period[lastBlock] === lastPeriod ? 1 : 0;
        classRate[lastClass] += SMOOTHING.ofClass * (outcome - classRate[lastClass]);
        moveRate += SMOOTHING.ofMove * (outcome - moveRate);
        last = undefined;
      }
      if (!move.propose(search, random)) return false;
      const { trialBlock, trialFrom, trialTo, trialSize } = search.schedule;
      let forward = 0;
      for (let entry = 0; entry < trialSize; entry++)
        forward += trialTo[entry] < trialFrom[entry] ? worth[trialBlock[entry]] : -worth[trialBlock[entry]];
      const size = 32 - Math.clz32(Math.min(Math.abs(forward) / blockTemperature, (1 << (SIZES - 1)) - 1));
      const trialClass = (2 * Math.min(trialFrom[0], trialTo[0]) + (forward > 0 ? 1 : 0)) * SIZES + size;
      credit[trialClass] += Math.min(
        1,
        Math.max(LEAST_VALUED, classRate[trialClass] / (WORTHWHILE * moveRate)),
      );
      if (credit[trialClass] < 1) return false;
      credit[trialClass]--;
      last = search.schedule;
      lastClass = trialClass;
      lastBlock = trialBlock[0];
      lastPeriod = trialTo[0];
      return true;
    },
  };
}
