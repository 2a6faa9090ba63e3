import type { Complex } from "../../core/model/complex";

/** Okabe and Ito's colours for classes, and viridis for amounts. Both stay apart under colour blindness. */
export const BLUE = "#0072b2";
export const RED = "#d55e00";
export const GREEN = "#009e73";
export const ORANGE = "#e69f00";
const BROWN = "#a0703c";
export const INK = "#222222";
export const GREY = "#777777";
export const PALE = "#e4e4e4";
export const TRAINING = BLUE;
export const HELD_OUT = ORANGE;

// After Okabe and Ito's come those of Paul Tol's muted colours that least resemble them.
const CLASSES = [
  BLUE,
  ORANGE,
  GREEN,
  RED,
  "#56b4e9",
  "#cc79a7",
  "#555555",
  "#f0e442",
  "#332288",
  "#999933",
  "#882255",
  "#117733",
  "#ddcc77",
  "#aa4499",
];
const VIRIDIS = [
  "#440154",
  "#472d7b",
  "#3b528b",
  "#2c728e",
  "#21918c",
  "#28ae80",
  "#5ec962",
  "#addc30",
  "#fde725",
];

const channels = (colour: string): number[] =>
  [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));

export function mixed(from: string, to: string, share: number): string {
  const ends = channels(to);
  const blend = channels(from).map((start, index) => Math.round(start + share * (ends[index] - start)));
  return `#${blend.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

export const translucent = (colour: string, opacity: number): string =>
  `rgba(${channels(colour)},${opacity})`;

/** When the colours run out, they return lighter and then darker. */
export function classColour(index: number): string {
  const round = Math.floor(index / CLASSES.length) % 3;
  return mixed(CLASSES[index % CLASSES.length], round === 1 ? "#ffffff" : "#000000", round === 0 ? 0 : 0.45);
}

/** The colour of one of `count` ordered classes, from dark to light. */
export function rampColour(index: number, count: number): string {
  const position = (count > 1 ? index / (count - 1) : 0.5) * (VIRIDIS.length - 1);
  return mixed(VIRIDIS[Math.floor(position)], VIRIDIS[Math.ceil(position)], position % 1);
}

/** The one colour of a mine or location, in every chart. Plants take the first colours, which are the clearest. */
export function siteColour({ sites }: Complex, name: string): string {
  const locations = ["processor", "stockpile", "dump"].flatMap((kind) =>
    sites.filter((site) => site.kind === kind),
  );
  const position = locations.findIndex((site) => site.name === name);
  return position < 0 ? BROWN : classColour(position);
}
