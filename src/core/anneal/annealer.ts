import { sum } from "../math/lists";
import { pow } from "../math/pow";
import type { Random } from "../math/random";
import { pause } from "../tasks";
import type { Schedule } from "./schedule";

/** A solution under search. A move changes it on trial; the annealer then commits or discards the trial. */
export interface SearchState {
  /** The value of the committed solution. */
  readonly objective: number;
  /** What the trial would add to the objective. Called at most once per trial. */
  gain(): number;
  commit(): void;
  discard(): void;
  /** Keeps a copy of the committed solution if it is the best so far. */
  keepIfBest(): void;
  restoreBest(): void;
  /** The first temperature of the moves whose scale is "blocks", if the state knows it. Default: measured. */
  readonly blockTemperature?: number;
  /** Scales the temperature of the next burst of moves. Default 1. */
  readonly heat?: number;
  /** Called between bursts of moves, with the share of the run that has passed. */
  betweenBursts?(random: Random, progress: number): void;
}

/** One neighbourhood of the search. */
export interface Move<State = { readonly schedule: Schedule }> {
  name: string;
  /** Moves of one scale share a temperature. Default: it shares with none. */
  scale?: string;
  /** How often it is tried at first, relative to the others. Default 1. */
  weight?: number;
  /** Scales its temperature. Default 1. */
  heat?: number;
  /** The share of the run that passes before it is first drawn, unless every move would wait. Default 0. */
  waits?: number;
  /** Makes a legal change on trial. Returns false if it found none. */
  propose(state: State, random: Random): boolean;
}

/** How one move fared during one step of the cooling schedule. */
export interface MoveRecord {
  name: string;
  temperature: number;
  probability: number;
  tried: number;
  accepted: number;
  improved: number;
}

/** One step of the cooling schedule. */
export interface AnnealStep {
  /** Moves drawn so far. */
  moves: number;
  objective: number;
  best: number;
  byMove: MoveRecord[];
}

export interface AnnealSettings {
  /** How many moves to draw. */
  moves: number;
  /** If set, cooling follows the clock instead, and ends at this time (as from `Date.now`). */
  deadline?: number;
  /** Scales the first temperature: below 1 polishes a good plan, above 1 forgets more of it. Default 1. */
  heat?: number;
  /** The first and last temperature of all moves, for a caller that knows them. Default: measured. */
  temperatures?: [first: number, last: number];
  /** Asked after every step. */
  shouldStop?: () => boolean;
  onStep?: (step: AnnealStep, progress: number) => void;
}

export interface AnnealResult {
  /** Legal moves whose gain was computed. */
  evaluated: number;
  seconds: number;
  steps: AnnealStep[];
}

/** The temperature falls geometrically in this many steps. After each, the moves' probabilities are updated. */
const STEPS = 100;
/** A temperature that is not known is measured on at least and at most so many trials of each move. */
const CALIBRATION_DRAWS = { least: 50, most: 1000 };
/** The first temperature is then a share of this quantile of their losses. It accepts such a loss one time in nine. */
const LOSS_QUANTILE = 0.25;
const FIRST_SHARE = 0.45;
/** The last temperature, as a share of the first at a heat of 1. Below it, hardly any loss is accepted. */
const COLDEST = 0.08;
/** After this share of the run no loss is accepted at all, so that it ends at a local optimum. */
const QUENCH = 0.97;
/** A loss of this many temperatures has two chances in a billion, so it is refused without drawing a number. */
const HOPELESS_LOSS = 20;
/** However badly a move does, it keeps this share of its first weight, as it may do better when the search is colder. */
const LEAST_FAVOUR = 0.2;
/** The weight of earlier steps in a move's rate of success. One step alone is too noisy. */
const MEMORY = 0.7;
/** One move is tried up to `most` times in a row, which is faster, provided that a step has `perStep` such bursts. */
const BURST = { most: 64, perStep: 100 };
/** The clock and the request to stop are read once in so many bursts. */
const BURSTS_PER_CHECK = 16;

/** The size of a typical small loss for each move, measured by proposing moves and discarding them. */
function calibrate<State extends SearchState>(
  state: State,
  moves: Move<State>[],
  draws: number,
  random: Random,
): number[] {
  const losses = new Map<string, number[]>(moves.map((move) => [move.scale ?? move.name, []]));
  // A loss this small is rounding.
  const negligible = 1e-12 * Math.abs(state.objective);
  const known = ({ scale, heat }: Move<State>): number | undefined =>
    heat === 0 ? 0 : (scale === "blocks" && state.blockTemperature) || undefined;
  for (const move of moves.filter((move) => known(move) === undefined))
    for (let draw = 0; draw < draws; draw++) {
      const gain = move.propose(state, random) ? state.gain() : 0;
      if (gain < -negligible && Number.isFinite(gain)) losses.get(move.scale ?? move.name)?.push(-gain);
      state.discard();
    }
  return moves.map((move) => {
    const sorted = Float64Array.from(losses.get(move.scale ?? move.name) ?? []).sort();
    return known(move) ?? FIRST_SHARE * (sorted[Math.floor(LOSS_QUANTILE * sorted.length)] ?? 0);
  });
}

/** Tries one move `count` times by the Metropolis rule: a loss is accepted with probability exp(-loss / temperature). */
function burst<State extends SearchState>(
  state: State,
  move: Move<State>,
  record: MoveRecord,
  count: number,
  random: Random,
): void {
  const temperature = record.temperature * (state.heat ?? 1);
  for (let draw = 0; draw < count; draw++) {
    if (!move.propose(state, random)) {
      state.discard();
      continue;
    }
    record.tried++;
    const gain = state.gain();
    if (
      gain >= 0 ||
      (gain > -HOPELESS_LOSS * temperature && random.uniform() < Math.exp(gain / temperature))
    ) {
      state.commit();
      record.accepted++;
      if (gain > 0) record.improved++;
    } else state.discard();
  }
}

function pick(records: MoveRecord[], draw: number): number {
  let left = draw;
  for (let index = 0; index < records.length - 1; index++) {
    left -= records[index].probability;
    if (left < 0) return index;
  }
  return records.length - 1;
}

/**
 * Adaptive multi-neighbourhood simulated annealing. A temperature that the state does not know is measured from the
 * moves themselves, and a move is drawn more often as it improves the plan. The state ends at the best plan seen.
 */
export async function anneal<State extends SearchState>(
  state: State,
  moves: Move<State>[],
  settings: AnnealSettings,
  random: Random,
): Promise<AnnealResult> {
  const began = Date.now();
  const { deadline, heat = 1 } = settings;
  const stepMoves = Math.ceil(settings.moves / STEPS);
  const burstSize = Math.max(1, Math.min(BURST.most, Math.floor(stepMoves / BURST.perStep)));
  const [hottest, coldest] = settings.temperatures ?? [heat, Math.min(COLDEST, heat)];
  const scales = settings.temperatures
    ? moves.map(() => 1)
    : calibrate(
        state,
        moves,
        Math.min(CALIBRATION_DRAWS.most, Math.max(CALIBRATION_DRAWS.least, stepMoves)),
        random,
      );
  const leastWait = Math.min(...moves.map(({ waits = 0 }) => waits));
  const success = moves.map(() => 1);
  const steps: AnnealStep[] = [];
  let [drawn, evaluated, best] = [0, 0, state.objective];
  state.keepIfBest();

  for (let step = 0; step < STEPS && !settings.shouldStop?.(); step++) {
    const progress = step / STEPS;
    const cooling = progress >= QUENCH ? 0 : hottest * pow(coldest / hottest || 0, progress / QUENCH);
    const mostSuccess = Math.max(...success) || 1;
    const weights = moves.map(({ weight = 1, waits = 0 }, i) =>
      waits > Math.max(progress, leastWait) ? 0 : weight * (LEAST_FAVOUR + success[i] / mostSuccess),
    );
    const totalWeight = sum(weights);
    const records = moves.map((move, i) => ({
      name: move.name,
      temperature: cooling * scales[i] * (move.heat ?? 1),
      probability: weights[i] / totalWeight,
      tried: 0,
      accepted: 0,
      improved: 0,
    }));
    const draws = moves.map(() => 0);
    const stepEnd = deadline && began + ((deadline - began) * (step + 1)) / STEPS;
    for (let bursts = 1; stepEnd || drawn < (step + 1) * stepMoves; bursts++) {
      const index = pick(records, random.uniform());
      state.betweenBursts?.(random, progress);
      burst(state, moves[index], records[index], burstSize, random);
      draws[index] += burstSize;
      drawn += burstSize;
      state.keepIfBest();
      best = Math.max(best, state.objective);
      if (bursts % BURSTS_PER_CHECK !== 0) continue;
      if (stepEnd && Date.now() >= stepEnd) break;
      await pause();
      if (settings.shouldStop?.()) break;
    }
    records.forEach((record, i) => {
      evaluated += record.tried;
      const memory = step === 0 ? 0 : MEMORY;
      if (draws[i] > 0) success[i] = memory * success[i] + ((1 - memory) * record.improved) / draws[i];
      else if (step === 0) success[i] = 0;
    });
    steps.push({ moves: drawn, objective: state.objective, best, byMove: records });
    settings.onStep?.(steps[step], (step + 1) / STEPS);
  }
  state.restoreBest();
  return { evaluated, seconds: (Date.now() - began) / 1000, steps };
}
