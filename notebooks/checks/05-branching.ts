// How the exercises of the notebook with this name are marked. It gives the answers away.
import type { Solution } from "orebranch";

export function verdict() {
  return { expected: "fork", hint: "Divide the votes in the window by all ten." };
}

export function tStar() {
  return { expected: (3 + 3 + 3 + 4 + 7) / 5, hint: "Take the mean of the votes in the window." };
}

export function regret({ branchChoices, heldOut }: Solution) {
  const [best] = branchChoices.filter(({ on, branchBy }) => on === "heldOut" && branchBy === "hindsight");
  return {
    expected: best ? best.npv - heldOut.npv.mean : 0,
    tolerance: 0.05,
    hint: "Subtract two held-out rows. The table above is in millions.",
  };
}

export function evenBoom() {
  return {
    expected: 60,
    hint: "Bought in year 2, the line must gain in the boom what it loses in the false dawn.",
  };
}
