/** A plan's pit at the end of each period and of each pushback, as DXF files. */
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Mine } from "../case/case";
import type { Xyz } from "../core/plan/plan";
import { gridToWorld } from "../deposit/block-model";
import { benchOutlines, type Surface, surfaceOf, trianglesOf } from "../deposit/surface";
import type { Evaluation } from "../plan/evaluation";
import { minedPushbacks } from "../plan/pushbacks";
import { pathsOf } from "../plan/tree";
import { prepareFolder, writeAtomically } from "./write";

export const SURFACE_FOLDER = "surfaces";
const SURFACE_NAME = /^([a-z\d-]+-)?(branch-[\d+]+-)?(period|pushback)-\d+\.dxf$/;

/** Triangles on the layer SURFACE and closed strings on the layer BENCHES, in the block model's world coordinates. */
async function dxfOf(surface: Surface): Promise<string> {
  const { Colors, DxfWriter, PolylineFlags, point3d, Units } = await import("@tarikjabiri/dxf");
  const drawing = new DxfWriter();
  drawing.setUnits(Units.Meters);
  drawing.addLayer("SURFACE", Colors.Green);
  drawing.addLayer("BENCHES", Colors.Red);
  const pointAt = (corner: Xyz) => {
    const [x, y, z] = gridToWorld(surface.grid, ...corner).map((metres) => Math.round(1000 * metres) / 1000);
    return point3d(x, y, z);
  };
  for (const triangle of trianglesOf(surface)) {
    const [a, b, c] = triangle.map(pointAt);
    drawing.add3dFace(a, b, c, c, { layerName: "SURFACE" });
  }
  for (const outline of benchOutlines(surface))
    drawing.addPolyline3D(
      outline.map((corner) => ({ point: pointAt(corner) })),
      { layerName: "BENCHES", flags: PolylineFlags.Closed | PolylineFlags.Polyline3D },
    );
  return `${drawing.stringify()}\n`;
}

/** For each surface of a mine, its file's name and the blocks that are gone. Branches share a file until they part. */
function stagesOf(evaluation: Evaluation, mine: Mine): Map<string, (block: number) => boolean> {
  const { complex } = evaluation.case;
  const paths = pathsOf(complex, evaluation.plan);
  const stages = new Map<string, (block: number) => boolean>();
  const digits = Math.max(2, String(complex.periods.length).length);
  evaluation.periodsMined(mine).forEach((mined, branch) => {
    for (const period of [...new Set(mined)].sort((a, b) => a - b)) {
      const entry = paths[branch].periods[period];
      if (!entry) continue;
      const sharing = paths.flatMap(({ periods }, index) => (periods[period] === entry ? index + 1 : []));
      const which = sharing.length === paths.length ? "" : `branch-${sharing.join("+")}-`;
      stages.set(
        `${which}period-${String(period + 1).padStart(digits, "0")}`,
        (block) => mined[block] <= period,
      );
    }
  });
  const { numbers, ofBlock } = minedPushbacks(
    evaluation.case,
    evaluation.plan,
    mine,
    evaluation.periodsMined(mine),
  );
  for (const number of numbers)
    stages.set(`pushback-${number}`, (block) => ofBlock[block] > 0 && ofBlock[block] <= number);
  return stages;
}

/** What starts the names of each mine's files: nothing for a lone mine, else its name or, if that will not do, its number. */
function prefixesOf(mines: Mine[]): string[] {
  if (mines.length === 1) return [""];
  const names = mines.map(({ name }) => (name.toLowerCase().match(/[a-z\d]+/g) ?? []).join("-").slice(0, 40));
  const willDo = !names.includes("") && new Set(names).size === names.length;
  return names.map((name, index) => `${willDo ? name : `mine-${index + 1}`}-`);
}

/** Checks that surfaces can be written in a folder of results. */
export async function checkSurfaceFolder(folder: string, inputs: string[]): Promise<void> {
  if ((await readdir(folder)).includes(SURFACE_FOLDER))
    await prepareFolder(join(folder, SURFACE_FOLDER), SURFACE_NAME, inputs);
}

/**
 * Writes the surfaces in a subfolder, and returns their paths. Older surfaces there are deleted, as they would pass
 * for this plan's.
 */
export async function writeSurfaces(evaluation: Evaluation, results: string): Promise<string[]> {
  const { mines } = evaluation.case;
  const [folder, prefixes, files] = [join(results, SURFACE_FOLDER), prefixesOf(mines), [] as string[]];
  const earlier = await prepareFolder(folder, SURFACE_NAME, []);
  for (const [index, mine] of mines.entries())
    for (const [stage, isMined] of stagesOf(evaluation, mine)) {
      const file = join(folder, `${prefixes[index]}${stage}.dxf`);
      await writeAtomically(file, await dxfOf(surfaceOf(mine.model, isMined)));
      files.push(file);
    }
  for (const file of earlier) if (!files.includes(file)) await rm(file, { force: true });
  return files;
}
