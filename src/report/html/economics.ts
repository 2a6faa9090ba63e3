/** The report's sections on cash flow, production and cut-offs. */

import { plotCashFlow } from "../../charts/cash-flow";
import { plotCutOff } from "../../charts/cut-off";
import { sampleOf } from "../../charts/parts/choices";
import type { Solution } from "../../studies/solution";
import { scaleOf } from "../judged";
import { cashFlowTable, economicsTable, productionTable } from "../tables/economics";
import { cutOffTables, feedTables, inventoryTable, stockTables } from "../tables/study";
import { chart, folded, paragraph, type Section, tableHtml } from "./markup";

export function economicsSection(solution: Solution): Section {
  const { name, training, heldOut } = solution;
  const money = scaleOf(training);
  const shown = heldOut ?? training;
  const { finance } = training.case.complex;
  return {
    title: "Cash flow and production",
    parts: [
      paragraph(
        `The ${name} plan. Ore is the rock that is processed. What is left on a stockpile counts as waste. ` +
          (finance?.capital
            ? "IRR and payback are of the mean cash flow after tax. Payback is not discounted."
            : `The case gives no capital, so there is no IRR or payback to state.${finance ? "" : " Without finance, these figures are before fixed cost, closure and tax."}`),
      ),
      tableHtml(economicsTable(solution, money)),
      chart(plotCashFlow(shown)),
      paragraph(
        `Means over ${sampleOf(shown)}. Capital includes investments. The discounted total is the mean NPV.`,
      ),
      tableHtml(cashFlowTable(solution, money)),
      tableHtml(productionTable(shown)),
    ],
  };
}

export function oreSection({ training, heldOut }: Solution): Section {
  const shown = heldOut ?? training;
  const { mines } = shown.case.spec;
  const hasFactors = mines.some(({ dilution, oreLoss }) => dilution || oreLoss);
  return {
    title: "Ore, feed and stockpiles",
    parts: [
      paragraph(
        `Means over ${sampleOf(shown)}. Ore and feed are ${hasFactors ? "after dilution and ore loss" : "as in the block model, with no dilution or ore loss"}. ` +
          "Recovered metal is what a plant sends on, or else what it is paid for.",
      ),
      tableHtml(inventoryTable(shown, "pushback")),
      ...(mines.some(({ classColumn }) => classColumn !== undefined)
        ? [tableHtml(inventoryTable(shown, "class"))]
        : []),
      ...feedTables(shown).map(tableHtml),
      ...stockTables(shown).map(tableHtml),
    ],
  };
}

export function cutOffSection({ training, heldOut }: Solution): Section {
  const shown = heldOut ?? training;
  const title = "Cut-off grades";
  const cutOffs = shown.cutOffs();
  const tables = shown.branches.flatMap(({ name }) => {
    const rows = cutOffs.filter(({ branch }) => branch === name);
    const own = cutOffTables(shown, rows).map(tableHtml);
    return shown.branches.length > 1 && own.length > 0 ? [folded(`On the branch "${name}"`, own)] : own;
  });
  if (tables.length === 0) return { title, parts: [] };
  const note =
    "The plan sends rock to a place from the cut-off shown. A full place takes the best of it and passes the rest on, so the cut-off that it takes from " +
    "varies: it is given as P50, with P10 to P90. This assumes that a period's ore can be ranked as a whole. Cut-offs are of rock in the ground.";
  return { title, parts: [paragraph(note), chart(plotCutOff(shown)), ...tables] };
}
