import type { Xyz } from "../core/plan/plan";

/**
 * A wall's angle from the horizontal in degrees: one all round, or a list of azimuths with their angles. An azimuth is
 * the direction from inside the pit to the wall, in degrees clockwise from north.
 */
export type WallAngle = number | [azimuth: number, angle: number][];

const withinTurn = (degrees: number): number => ((degrees % 360) + 360) % 360;

/** Between two listed azimuths the angle changes evenly, through north too. */
export function angleToward(wall: WallAngle, azimuth: number): number {
  if (typeof wall === "number") return wall;
  const nearest = (sign: number): [away: number, angle: number] =>
    wall
      .map(([listed, angle]): [number, number] => [withinTurn(sign * (listed - azimuth)), angle])
      .reduce((best, other) => (other[0] < best[0] ? other : best));
  const [[back, from], [ahead, to]] = [nearest(-1), nearest(1)];
  return back === 0 ? from : from + ((to - from) * back) / (back + ahead);
}

export const flattestOf = (wall: WallAngle): number =>
  typeof wall === "number" ? wall : Math.min(...wall.map(([, angle]) => angle));

/** What is wrong with a list of azimuths, if anything. */
export function faultOfAzimuths(wall: Exclude<WallAngle, number>): string | undefined {
  const duplicate = wall.find(([azimuth, angle]) =>
    wall.some((other) => withinTurn(other[0] - azimuth) === 0 && other[1] !== angle),
  );
  return duplicate && `The azimuth ${duplicate[0]} has two angles. Keep one`;
}

/** Relative. It keeps a cell that lies exactly on the wall inside the cone, however the tangent rounds. */
const WALL_TOLERANCE = 1e-9;

/** The cells that must go before a block, as offsets from it, over so many benches. */
export class Cone {
  /** From the lowest bench up. */
  readonly cells: Xyz[] = [];
  /** The cells that need an arc. The others follow from the cones of these, if those have walls at least as flat. */
  readonly pattern: Xyz[] = [];
  private readonly reachX: number;
  private readonly reachY: number;
  /** For each column around the block, the first bench on which it is inside. */
  private readonly firstBench: Uint8Array;

  /** `rotation` is the azimuth of the grid's y axis. */
  constructor(wall: WallAngle, benches: number, [width, length, height]: Xyz, rotation = 0) {
    const runOf = (angle: number): number => height / Math.tan((angle * Math.PI) / 180);
    const reachOf = (size: number): number => Math.ceil((benches * runOf(flattestOf(wall))) / size);
    [this.reachX, this.reachY] = [reachOf(width), reachOf(length)];
    const columns: [x: number, y: number][] = [];
    for (let y = -this.reachY; y <= this.reachY; y++)
      for (let x = -this.reachX; x <= this.reachX; x++) columns.push([x, y]);
    this.firstBench = Uint8Array.from(columns, ([x, y]) => {
      const run = runOf(angleToward(wall, rotation + (Math.atan2(x * width, y * length) * 180) / Math.PI));
      const distance = Math.hypot(x * width, y * length);
      let z = 1;
      while (z <= benches && distance > z * run * (1 + WALL_TOLERANCE)) z++;
      return z;
    });
    for (let z = 1; z <= benches; z++)
      for (const [x, y] of columns) {
        if (!this.holds(x, y, z)) continue;
        const cell: Xyz = [x, y, z];
        this.cells.push(cell);
        if (!this.pattern.some((lower) => this.implies(lower, cell))) this.pattern.push(cell);
      }
  }

  /**
   * Whether this cone, set on `lower`, holds `cell`. Only a cell on the way there counts, since one off to the side
   * may be outside the grid.
   */
  implies(lower: Xyz, cell: Xyz): boolean {
    const [x, y] = [cell[0] - lower[0], cell[1] - lower[1]];
    return x * lower[0] >= 0 && y * lower[1] >= 0 && this.holds(x, y, cell[2] - lower[2]);
  }

  contains(other: Cone): boolean {
    return other.cells.every(([x, y, z]) => this.holds(x, y, z));
  }

  private holds(x: number, y: number, z: number): boolean {
    const { reachX, reachY } = this;
    if (Math.abs(x) > reachX || Math.abs(y) > reachY) return false;
    return this.firstBench[x + reachX + (2 * reachX + 1) * (y + reachY)] <= z;
  }
}
