/** Checks the streams between locations, and orders the locations from upstream to downstream. */

import { InputError } from "../core/errors";
import { checkUnique, indexOfName } from "./check";
import type { CaseSpec } from "./schema";

/** Orders items so that each follows those it needs, keeping the given order where it can. */
export function dependencyOrder(needs: number[][], refuseCycle: (cycle: number[]) => never): number[] {
  const order = new Set<number>();
  const visit = (item: number, path: number[]): void => {
    if (order.has(item)) return;
    if (path.includes(item)) refuseCycle([...path.slice(path.indexOf(item)), item]);
    for (const needed of needs[item]) visit(needed, [...path, item]);
    order.add(item);
  };
  for (const item of needs.keys()) visit(item, []);
  return [...order];
}

/** Checks where material may go, and returns the locations in an order in which it only flows forward. */
export function orderLocations({ mines, locations }: CaseSpec): number[] {
  checkUnique([...mines, ...locations], "mines and locations", "locations");
  const names = locations.map(({ name }) => name);
  const materials = [...new Set(mines.flatMap((mine) => mine.materials.map(({ name }) => name)))];

  locations.forEach((location, index) => {
    const refuse = (key: string, problem: string): never => {
      throw new InputError(problem, { field: `locations[${index}].${key}` });
    };
    for (const material of location.accepts)
      indexOfName(materials, material, "material", `locations[${index}].accepts`);
    checkUnique(location.sendsTo, "destinations", `locations[${index}].sendsTo`);
    const receivers = location.sendsTo.map(
      (name) => locations[indexOfName(names, name, "location", `locations[${index}].sendsTo`)],
    );
    if (location.kind === "dump" && receivers.length > 0)
      refuse("sendsTo", "A dump sends nothing on. Make it a stockpile or a processor.");
    if (Object.keys(location.output).length > 0 && (location.kind !== "processor" || receivers.length === 0))
      refuse("output", "Only a processor with sendsTo has an output. Add sendsTo, or remove the output.");
    const reaches = ({ sendsTo, overflowTo = [] }: typeof location): boolean =>
      [sendsTo, overflowTo].flat().includes(location.name);
    if (location.accepts.length === 0 && !location.openingStock && !locations.some(reaches))
      refuse(
        "accepts",
        `Nothing can reach "${location.name}". List the materials that it accepts, or send to it.`,
      );
    if (location.kind !== "stockpile") return;
    if (receivers.length === 0) refuse("sendsTo", "A stockpile must feed a processor. Name one here.");
    for (const receiver of receivers) {
      if (receiver.kind !== "processor")
        refuse("sendsTo", `A stockpile feeds processors only, and "${receiver.name}" is a ${receiver.kind}.`);
      // A processor that accepts nothing from the mines is fed through its stockpiles alone.
      const stray = location.accepts.find(
        (material) => receiver.accepts.length > 0 && !receiver.accepts.includes(material),
      );
      if (stray)
        refuse(
          "accepts",
          `The pile would pass "${stray}" to "${receiver.name}", which does not accept it. Add it there, or remove it here.`,
        );
    }
  });

  mines.forEach((mine, index) => {
    checkUnique(mine.materials, "materials", `mines[${index}].materials`);
    mine.materials.forEach(({ name }, position) => {
      if (!locations.some((location) => location.accepts.includes(name)))
        throw new InputError(`The material "${name}" has nowhere to go. Add it to a location's accepts.`, {
          field: `mines[${index}].materials[${position}]`,
        });
    });
  });

  const senders = names.map((name) =>
    [...locations.keys()].filter((other) => locations[other].sendsTo.includes(name)),
  );
  return dependencyOrder(senders, (cycle) => {
    const loop = cycle
      .map((index) => names[index])
      .reverse()
      .join(" -> ");
    throw new InputError(`Material would flow in a cycle: ${loop}. Remove one of these streams.`, {
      field: `locations[${cycle[0]}].sendsTo`,
    });
  });
}
