/** The report's sections on cash flow, production and cut-offs. */
import { plotCashFlow } from "../../charts/cash-flow";
import { plotCutOff } from "../../charts/cut-off";
import { sampleOf } from "../../charts/parts/choices";
import { capitalised } from "../../charts/parts/text";
import type { Solution } from "../../studies/solution";
import { cashFlowRows, economicsRows, productionRows } from "../economics";
import { scaleOf } from "../summary";
import { chart, paragraph, type Section, table } from "./markup";

const tableOf = ([head, ...rows]: string[][]): string => table(head.map(capitalised), rows);

export function economicsSection({ name, training, heldOut }: Solution): Section {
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
      tableOf(economicsRows(heldOut ? [training, heldOut] : [training], money)),
      chart(plotCashFlow(shown)),
      paragraph(
        `Means over ${sampleOf(shown)}. Capital includes investments. The discounted total is the mean NPV.`,
      ),
      tableOf(cashFlowRows(shown, money)),
      tableOf(productionRows(shown)),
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
