/** The report's sections on cash flow, production and cut-offs. */
import { plotCashFlow } from "../../charts/cash-flow";
import { plotCutOff } from "../../charts/cut-off";
import { sampleOf } from "../../charts/parts/choices";
import type { Solution } from "../../studies/solution";
import { scaleOf } from "../judged";
import { cashFlowTable, economicsTable, productionTable } from "../tables/economics";
import { chart, paragraph, type Section, tableHtml } from "./markup";

export function economicsSection(solution: Solution): Section {
  const { name, training, heldOut } = solution;
  const money = scaleOf(training);
  const shown = heldOut ?? training;
  const { finance } = training.case.complex;
  return {
    title: "Cash flow and production",
    parts: [
      paragraph(
        `The ${name} plan. Ore is all that is mined and does not end at a place that earns nothing. ` +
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

export function cutOffSection({ training, heldOut }: Solution): Section {
  const shown = heldOut ?? training;
  const charts = [...new Set(shown.cutOffs().map(({ location }) => location))].map((location) =>
    chart(plotCutOff(shown, { location })),
  );
  const note =
    "A processor with hard limits takes the best of what it is offered, and passes the rest on. This assumes that a period's ore can be ranked as a whole.";
  return { title: "Cut-off grades", parts: charts.length > 0 ? [paragraph(note), ...charts] : [] };
}
