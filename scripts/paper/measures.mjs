// Measures the two plans of a comparison as the paper describes its own, on the training realizations.

const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

const TRUCK_MT = 3.5;

/** The last year in which a branch mines a tenth or more of what it does at its peak. */
function lifeOf(mined) {
  const peak = Math.max(...mined);
  return mined.findLastIndex((tonnes) => tonnes >= peak / 10) + 1;
}

/** The mill's share of the undiscounted revenue less cost of everything downstream of the mine. */
function millShare(evaluation) {
  const ledger = evaluation.ledger();
  const profitAt = (isCounted) =>
    sum(
      ledger
        .filter(({ location }) => isCounted(location))
        .map(({ attribute, value }) => (attribute === "revenue" ? value : attribute === "cost" ? -value : 0)),
    );
  return profitAt((location) => location === "mill") / profitAt((location) => location !== "mine");
}

const percentiles = ({ npv }) => ({ p10: npv.p10 / 1e6, p50: npv.p50 / 1e6, p90: npv.p90 / 1e6 });

/** The mean Mt mined over the whole life. */
const pitOf = (evaluation) =>
  sum(evaluation.flows().map(({ from, tonnes }) => (from === "mine" ? tonnes : 0))) / 1e6;

/** The paper says that the base case misses its targets mostly in the last three years, so the rates leave those out. */
function baseOf(evaluation) {
  const mined = evaluation.riskProfile("mine").map((row) => row.mean / 1e6);
  const milled = evaluation.riskProfile("mill").map((row) => row.p50 / 1e6);
  const steady = lifeOf(mined) - 3;
  return {
    ...percentiles(evaluation),
    pit: pitOf(evaluation),
    mined: mean(mined.slice(0, steady)),
    milled: mean(milled.slice(0, steady)),
    millShare: millShare(evaluation),
  };
}

/** A branch's fleet, in Mt a year, and its use of the modes, over the years in which it mines. */
function branchOf(evaluation, { name }) {
  const own = (rows) => rows.filter(({ branch }) => branch === name);
  const life = lifeOf(own(evaluation.riskProfile("mine")).map((row) => row.mean));
  const trucks = own(evaluation.investments()).filter(({ investment }) => investment === "truck");
  const fleet = trucks.slice(0, life).map(({ atWork }) => TRUCK_MT * atWork);
  const modeAt = (place) =>
    mean(
      own(evaluation.modes())
        .filter(({ location, period }) => location === place && period <= life)
        .map(({ active }) => Number(active)),
    );
  return {
    fleetFrom6: mean(fleet.slice(5)),
    fleet6To13: mean(fleet.slice(5, 13)),
    largestFleet: Math.max(...fleet),
    rampUp: fleet.indexOf(Math.max(...fleet)),
    trucksByYear5: sum(trucks.slice(0, 5).map(({ bought }) => bought)),
    millMode: modeAt("mill"),
    blastingMode: modeAt("mine"),
  };
}

/** The share of the realizations that would buy the crusher in some year, and the mean of those years. */
function votesOf({ rounds }) {
  const { votes } = rounds.find(({ branch }) => branch === "all");
  const years = votes.flatMap(({ period }) => period ?? []);
  return { share: years.length / votes.length, year: years.length > 0 ? mean(years) : null };
}

/**
 * Money is in millions of US$. `crusher` is the branch that buys at the first fork, and `plain` the one that refuses
 * at every fork. Without a fork, both are the whole plan.
 */
export function measuresOf({ twoStage, dynamic }) {
  const { training, heldOut, branches, forks } = dynamic;
  return {
    base: baseOf(twoStage.training),
    dynamic: { ...percentiles(dynamic), pit: pitOf(training), objective: training.objective / 1e6 },
    gain: dynamic.npv.p50 / twoStage.npv.p50 - 1,
    heldOutGain: heldOut.npv.p50 / twoStage.heldOut.npv.p50 - 1,
    votes: votesOf(dynamic),
    fork:
      forks.length > 0 ? { year: forks[0].period, share: training.plan.root.children[0].probability } : null,
    crusher: branchOf(training, branches[0]),
    plain: branchOf(training, branches.at(-1)),
  };
}
