/** The flags of every command that reads a block model. */
import { Command, InvalidArgumentError, Option } from "commander";
import type { Xyz } from "../core/plan/plan";
import type { ReadOptions } from "../deposit/source";
import { numberThat } from "./flags";

export type ReaderFlags = Omit<ReadOptions, "columns" | "cutOffs"> & {
  column?: ReadOptions["columns"];
  cutOff?: ReadOptions["cutOffs"];
};

export function addReaderFlags(command: Command): Command {
  return command
    .option("--grid <nx,ny,nz>", "cells along each axis, for a file without positions", parseGrid)
    .option(
      "--block-size <x,y,z>",
      "along each axis, or one number for cubes; of parents, for sub-blocks",
      parseBlockSize,
    )
    .option("--origin <x,y,z>", "centroid of the first cell, for a file without coordinates", parseTriple)
    .addOption(
      new Option("--length-unit <unit>", "of the file's lengths (default: as it says, or m)").choices([
        "m",
        "ft",
        "us-ft",
      ]),
    )
    .option(
      "--rotation <degrees>",
      "the azimuth of the model's y axis, clockwise from north",
      numberThat((value) => Math.abs(value) <= 360, "degrees from -360 to 360"),
    )
    .option("--z-down", "the file counts its benches from the top, or its z is a depth")
    .option(
      "--column <key=column>",
      "x, y, z, ix, iy, iz, realization or an attribute; repeatable",
      addColumn,
    )
    .option("--attributes <names>", "read only these, separated by commas", splitList)
    .option(
      "--missing-values <numbers>",
      "what means missing, in place of -99, -999 and the like",
      parseNumbers,
    )
    .option("--skip-off-grid", "leave out rows that lie off the grid")
    .option("--reblock <nx,ny,nz>", "merge so many blocks into one along each axis", parseGrid)
    .option("--totals <names>", "the attributes that add up when blocks are merged", splitList)
    .option("--cut-off <name=grade>", "at which the dilution of merging is reported; repeatable", addCutOff)
    .option("--delimiter <character>", 'between cells; "tab" and "space" are understood', parseDelimiter)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--encoding <name>", "the code page of a file that is not Unicode")
    .option("--sheet <name>", "a workbook's sheet, by name or number");
}

/** The reader's options among all of a command's flags. */
export function readOptionsOf(flags: ReaderFlags): ReadOptions {
  const names = addReaderFlags(new Command()).options.map((option) => option.attributeName());
  const given = Object.entries(flags).filter(([name]) => names.includes(name));
  const { column, cutOff, ...same }: ReaderFlags = Object.fromEntries(given);
  return { ...same, ...(column && { columns: column }), ...(cutOff && { cutOffs: cutOff }) };
}

function splitList(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}

function parseNumbers(text: string): number[] {
  const values = text.split(/[,x]/i).map((item) => (item.trim() ? Number(item) : Number.NaN));
  if (!values.every(Number.isFinite)) throw new InvalidArgumentError("Give numbers separated by commas.");
  return values;
}

function parseTriple(text: string): Xyz {
  const values = parseNumbers(text);
  if (values.length !== 3) throw new InvalidArgumentError("Give three numbers, such as 20,20,15.");
  return values as Xyz;
}

function parseGrid(text: string): Xyz {
  const size = parseTriple(text);
  if (size.every((cells) => Number.isInteger(cells) && cells > 0)) return size;
  throw new InvalidArgumentError("Give three whole numbers above zero.");
}

function parseBlockSize(text: string): Xyz {
  const size = parseTriple(/[,x]/i.test(text) ? text : [text, text, text].join());
  if (size.every((length) => length > 0)) return size;
  throw new InvalidArgumentError("Give lengths above zero.");
}

function parseDelimiter(text: string): string {
  return text === "tab" || text === "\\t" ? "\t" : text === "space" ? " " : text;
}

/** `x=EAST`, `x=1`, `cu=cu_*`, `cu=a,b,c` or `cu=4-23`. */
function addColumn(text: string, columns: ReadOptions["columns"] = {}): ReadOptions["columns"] {
  const [, key, list] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError("Write it as x=EAST, x=1 or cu=4-23.");
  const named = splitList(list).flatMap((item): (string | number)[] => {
    if (!/^\d{1,4}(-\d{1,4})?$/.test(item)) return [item];
    const ends = item.split("-").map(Number);
    const [first, last] = [ends[0], ends[ends.length - 1]];
    if (first < 1 || last < first) throw new InvalidArgumentError("Count columns upward from 1.");
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
  return { ...columns, [key.trim()]: named };
}

function addCutOff(text: string, cutOffs: ReadOptions["cutOffs"] = {}): ReadOptions["cutOffs"] {
  const [, name, grade] = /^(.+)=([^=\s]+)$/.exec(text) ?? [];
  if (!Number.isFinite(Number(grade))) throw new InvalidArgumentError("Write it as CU=0.3.");
  return { ...cutOffs, [name.trim()]: Number(grade) };
}
