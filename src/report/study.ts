/** What `study` gives to people: as text, as a page, and as a table. */

import { plotStudy } from "../charts/study";
import { bestOf } from "../core/math/lists";
import { formatCsv } from "../io/csv";
import type { StudyPoint } from "../studies/study/points";
import type { Study } from "../studies/study/study";
import { amountText, leadsOf, type Swing, swingsOf } from "../studies/study/wording";
import { formatMoney, measuredOn } from "../support/wording";
import * as html from "./html/markup";
import { page } from "./html/page";
import { MoneyScale } from "./numbers";
import { figures, type Table, tableText, words } from "./table";
import { tonnesScale, years } from "./tables/economics";
import { paragraphs } from "./text";

/** A tornado's own case comes first. */
export const allPoints = ({ kind, base, points }: Study): StudyPoint[] =>
  kind === "tornado" && base ? [base, ...points] : points;

const scaleOf = (study: Study): MoneyScale =>
  new MoneyScale(
    study.case.spec.currency,
    Math.max(...allPoints(study).map(({ meanNpv }) => Math.abs(meanNpv))),
  );

const placeOf = ({ fields }: Study, { settings }: StudyPoint): string =>
  fields
    .flatMap((own) => (own.field in settings ? `${own.field} ${amountText(own, settings[own.field])}` : []))
    .join(", ") || "the case itself";

function pointsTable(study: Study): Table<StudyPoint> {
  const [money, rows] = [scaleOf(study), allPoints(study)];
  const tonnes = tonnesScale(Math.max(...rows.map(({ mined }) => mined)));
  return {
    columns: [
      ...(study.kind === "tornado"
        ? [words("Point", (point: StudyPoint) => placeOf(study, point))]
        : study.fields.map((own) =>
            figures(own.field, ({ settings }: StudyPoint) => amountText(own, settings[own.field])),
          )),
      figures(money.heading(`mean NPV ${measuredOn(rows[0])}`), ({ meanNpv }) => meanNpv, money.amount),
      rows[0].heldOut !== null && figures("in training", ({ npv }) => npv.mean, money.amount),
      rows.some(({ objective, npv }) => money.amount(objective) !== money.amount(npv.mean)) &&
        figures("objective", ({ objective }) => objective, money.amount),
      figures("life, years", ({ life }) => life, years),
      figures(`ore, ${tonnes.unit}`, ({ ore }) => ore, tonnes.amount),
      figures(`mined, ${tonnes.unit}`, ({ mined }) => mined, tonnes.amount),
    ],
    rows,
  };
}

function swingsTable(study: Study): Table<Swing> {
  const money = scaleOf(study);
  const changeTo = ({ meanNpv }: StudyPoint): string =>
    money.gain({ mean: meanNpv - (study.base?.meanNpv ?? 0), low: null, high: null });
  return {
    columns: [
      words("Input", ({ field }) => field.field),
      ...(["low", "high"] as const).flatMap((end) => [
        figures(end, (row: Swing) => amountText(row.field, row[end].settings[row.field.field])),
        figures(money.heading("change in NPV"), (row: Swing) => changeTo(row[end])),
      ]),
    ],
    rows: study.kind === "tornado" ? swingsOf(study) : [],
  };
}

function breakEvenFinding(study: Study): string {
  const [[field], { breakEven, points }] = [leadsOf(study), study];
  const [first, last] = [points[0], points[points.length - 1]].map(({ settings }) =>
    amountText(field, settings[field.field], 4),
  );
  if (breakEven === null)
    return `The mean NPV does not reach zero with ${field.field} from ${first} to ${last}.`;
  const share =
    field.isFactor || !field.base
      ? ""
      : `, which is ${amountText({ ...field, isFactor: true }, breakEven / field.base, 2)} on the case's ${amountText(field, field.base)}`;
  const caveat = study.case.complex.finance?.capital
    ? ""
    : " The case has no capital, so this is only where the mine stops covering its running costs.";
  return `The mean NPV is zero with ${field.field} at ${amountText(field, breakEven, 4)}${share}.${caveat}`;
}

/** The best value of the first field, for each value of the second. It names those that the noise does not tell from it. */
function peakFindings(study: Study): string[] {
  const [along, across] = leadsOf(study);
  const levelOf = ({ settings }: StudyPoint): number => (across ? settings[across.field] : 0);
  const nameOf = ({ settings }: StudyPoint): string => amountText(along, settings[along.field]);
  return [...new Set(study.points.map(levelOf))].flatMap((level) => {
    const own = study.points.filter((point) => levelOf(point) === level);
    if (own.length < 2) return [];
    const best = bestOf(own, ({ meanNpv }) => meanNpv);
    const isAtEnd = [1, -1].some(
      (side) => best === bestOf(own, ({ settings }) => side * settings[along.field]),
    );
    const close = own.filter(
      (point) => point !== best && best.meanNpv - point.meanNpv <= (study.noise?.range ?? 0),
    );
    return (
      `${across ? `With ${across.field} at ${amountText(across, level)}, the` : "The"} NPV is highest with ${along.field} at ${nameOf(best)}` +
      (close.length > 0
        ? `, but ${close.map(nameOf).join(" and ")} cannot be told from it.`
        : isAtEnd
          ? ", the last value tried on that side."
          : ".")
    );
  });
}

function findingsOf(study: Study): string[] {
  const { kind, noise, isPlannedAgain } = study;
  return [
    ...(kind === "break-even" ? [breakEvenFinding(study)] : kind === "tornado" ? [] : peakFindings(study)),
    isPlannedAgain
      ? "Each point was planned again."
      : "One plan was kept at every point. A plan made for each would earn more.",
    ...(noise
      ? [
          `Two searches of one point differed by up to ${formatMoney(noise.range, study.case.spec.currency)}. A smaller difference between points may be the search's luck.`,
        ]
      : []),
  ];
}

/** The case's warnings, and each kind that the points have, with the first point that has it. */
export function studyWarnings(study: Study): string[] {
  const byKind = new Map<string, { warning: string; points: StudyPoint[] }>();
  for (const point of allPoints(study)) {
    const broken =
      point.broken.length > 0
        ? [`The plan breaks a hard limit (${point.broken.join(", ")}), and could not be followed.`]
        : [];
    for (const warning of [...broken, ...point.warnings]) {
      const kind = warning.replace(/[-\d.,]+/g, "");
      if (!byKind.get(kind)?.points.push(point)) byKind.set(kind, { warning, points: [point] });
    }
  }
  const ofPoints = [...byKind.values()].map(
    ({ warning, points }) =>
      `With ${placeOf(study, points[0])}${points.length > 1 ? `, and likewise at ${points.length - 1} more` : ""}: ${warning}`,
  );
  return [...study.warnings, ...ofPoints];
}

export const studyText = (study: Study): string =>
  paragraphs(tableText(swingsTable(study)), tableText(pointsTable(study)), findingsOf(study).join("\n"));

export function studyHtml(study: Study): string {
  const stopped = study.interrupted ? ["The study was interrupted, so points are missing or rough."] : [];
  const parts = [
    html.paragraph(findingsOf(study).join(" ")),
    html.chart(plotStudy(study)),
    ...(study.kind === "tornado" ? [html.tableHtml(swingsTable(study))] : []),
    html.tableHtml(pointsTable(study)),
  ];
  return page(
    study.case.spec.name,
    [...parts, ...html.list([...stopped, ...studyWarnings(study)], "warnings")],
    [],
  );
}

/** A row for each point. Its number names its plan's file. A break-even has a last row of its own, with no number. */
export function studyCsv(study: Study): Iterable<string> {
  const columns = [...new Set(study.fields.map(({ field }) => field))];
  const rows = allPoints(study).map(
    ({ settings, meanNpv, npv, heldOut, objective, life, mined, ore, broken }, index) => ({
      point: index + 1,
      ...settings,
      meanNpv,
      noise: study.noise?.range,
      trainingMeanNpv: npv.mean,
      heldOutMeanNpv: heldOut?.npv.mean,
      heldOutP10: heldOut?.npv.p10,
      heldOutP50: heldOut?.npv.p50,
      heldOutP90: heldOut?.npv.p90,
      objective,
      life,
      mined,
      ore,
      broken: broken.join(" and "),
    }),
  );
  const zero =
    study.breakEven === null ? [] : [{ point: "break-even", [columns[0]]: study.breakEven, meanNpv: 0 }];
  return formatCsv([...new Set(["point", ...columns, ...Object.keys(rows[0])])], [...rows, ...zero]);
}
