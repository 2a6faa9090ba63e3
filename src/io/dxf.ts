/**
 * Reads the triangles, strings and points of a DXF drawing. The parsers on npm drop a corner of a 3DFACE that has flags
 * after it, which would leave holes in a surface without a word.
 */

import { InputError } from "../core/errors";
import type { Xyz } from "../core/plan/plan";

export interface Drawing {
  /** Of three or four corners. */
  faces: Xyz[][];
  /** A lone point is a string of one. */
  strings: Xyz[][];
  /** The header's $INSUNITS: 2 for feet and 6 for metres. */
  units?: number;
}

/** A record, with its numbers by group code. A code may repeat. */
interface Entity {
  type: string;
  values: Map<number, number[]>;
}

const CODE = {
  type: 0,
  name: 2,
  variable: 9,
  x: 10,
  elevation: 38,
  flags: 70,
  firstCorner: 71,
  normalZ: 230,
};
const FLAG = { closed: 1, threeDimensional: 8, mesh: 16, polyface: 64, located: 64 };

export const isDxf = (text: string): boolean => /^\s*(999\s*\n.*\n\s*)*0\s*\n\s*SECTION\s*\n/.test(text);

function entitiesOf(text: string, file: string): { entities: Entity[]; units?: number } {
  const [lines, entities] = [text.split("\n"), [] as Entity[]];
  let [section, type, variable, units] = ["", "", "", undefined as number | undefined];
  for (
    let line = lines.findIndex((own) => own.trim() !== "");
    line + 1 < lines.length && type !== "EOF";
    line += 2
  ) {
    const [code, value] = [Number.parseInt(lines[line], 10), lines[line + 1].trim()];
    if (Number.isNaN(code))
      throw new InputError("A DXF group code is due here. Export the file again.", { file, line: line + 1 });
    if (code === CODE.type) {
      type = value;
      if (section === "ENTITIES") entities.push({ type, values: new Map() });
    } else if (code === CODE.name && type === "SECTION") section = value;
    else if (code === CODE.variable) variable = value;
    else if (section === "HEADER" && variable === "$INSUNITS") units = Number(value);
    else if (section === "ENTITIES") {
      const number = Number(value.replace(",", "."));
      if (code >= CODE.x && code <= CODE.elevation && !(value && Number.isFinite(number)))
        throw new InputError(`"${value}" is not a coordinate. Export the file again.`, {
          file,
          line: line + 2,
        });
      const values = entities.at(-1)?.values;
      if (!values?.get(code)?.push(number)) values?.set(code, [number]);
    }
  }
  if (type !== "EOF") throw new InputError("The DXF file ends too soon. Copy or export it again.", { file });
  return { entities, units };
}

const numberOf = ({ values }: Entity, code: number): number => values.get(code)?.[0] ?? 0;

/** The first so many of an entity's points, as far as it has them. */
const pointsOf = (entity: Entity, count = 1): Xyz[] =>
  Array.from({ length: count }, (_, index) => CODE.x + index)
    .filter((code) => entity.values.has(code))
    .map((code) => [code, code + 10, code + 20].map((own) => numberOf(entity, own)) as Xyz);

/** A flat string, such as a contour. One that was mirrored is stored as seen from below. */
function flatString(entity: Entity, places: number[][], level: number): Xyz[] {
  const side = numberOf(entity, CODE.normalZ) < 0 ? -1 : 1;
  return places.map(([x, y]) => [side * x, y, side * level]);
}

const closedIf = (entity: Entity, string: Xyz[]): Xyz[] =>
  numberOf(entity, CODE.flags) & FLAG.closed ? [...string, ...string.slice(0, 1)] : string;

function addPolyline(drawing: Drawing, polyline: Entity, vertices: Entity[]): void {
  const flags = numberOf(polyline, CODE.flags);
  const isCorner = (vertex: Entity): boolean =>
    !(flags & FLAG.polyface) || (numberOf(vertex, CODE.flags) & FLAG.located) > 0;
  const points = vertices.filter(isCorner).flatMap((vertex) => pointsOf(vertex));
  if (flags & FLAG.polyface)
    for (const face of vertices.filter((vertex) => !isCorner(vertex)))
      drawing.faces.push(
        [0, 1, 2, 3]
          .map((corner) => points[Math.abs(numberOf(face, CODE.firstCorner + corner)) - 1])
          .filter(Boolean),
      );
  else if (flags & FLAG.mesh) for (const point of points) drawing.strings.push([point]);
  else if (flags & FLAG.threeDimensional) drawing.strings.push(closedIf(polyline, points));
  else {
    const level = pointsOf(polyline)[0]?.[2] || (points[0]?.[2] ?? 0);
    drawing.strings.push(closedIf(polyline, flatString(polyline, points, level)));
  }
}

export function readDxf(text: string, file: string): Drawing {
  const { entities, units } = entitiesOf(text, file);
  const drawing: Drawing = { faces: [], strings: [], units };
  entities.forEach((entity, index) => {
    const { type, values } = entity;
    if (type === "3DFACE") drawing.faces.push(pointsOf(entity, 4));
    else if (type === "POINT" || type === "LINE") drawing.strings.push(pointsOf(entity, 2));
    else if (type === "LWPOLYLINE") {
      const places = (values.get(CODE.x) ?? []).map((x, at) => [x, values.get(CODE.x + 10)?.[at] ?? 0]);
      drawing.strings.push(closedIf(entity, flatString(entity, places, numberOf(entity, CODE.elevation))));
    } else if (type === "POLYLINE") {
      let end = index + 1;
      while (entities[end]?.type === "VERTEX") end++;
      addPolyline(drawing, entity, entities.slice(index + 1, end));
    }
  });
  return drawing;
}
