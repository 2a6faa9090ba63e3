import type { Table } from "../table";
import { dimensions } from "../wording";
import { byCoordinates } from "./by-coordinates";
import { byIndices } from "./by-indices";
import { byOrder } from "./by-order";
import { refuseVaryingSizes } from "./irregular";
import type { Positions } from "./positions";

export function placeRows(table: Table): Positions {
  const { coordinates, indices } = table.roles;
  refuseVaryingSizes(table);
  const positions = coordinates
    ? byCoordinates(table, coordinates)
    : indices
      ? byIndices(table, indices)
      : byOrder(table);
  const { options, warn } = table.reading;
  if (options.grid?.some((cells, axis) => positions.grid.size[axis] > cells))
    throw table.error(
      `The blocks span ${dimensions(positions.grid.size)} cells, more than the grid of ${dimensions(options.grid)}. ` +
        "This file has positions, so leave `grid` out.",
    );
  const angle = table.columns.find(
    (column) => /^angle[123]$/i.test(column?.name ?? "") && column?.numberAt(0),
  );
  if (angle)
    warn(
      `${angle.name} is ${angle.numberAt(0)}, so the model is rotated. It was read in its own unrotated ` +
        "coordinates, and results will be in those too.",
    );
  const axes = coordinates ?? indices ?? [];
  if (axes.includes(undefined))
    warn(
      `No column gives ${"xyz"[axes.indexOf(undefined)]}, so the model is flat. If one does, name it in \`columns\`.`,
    );
  return positions;
}
