// jsdom lays nothing out, and Plotly places legends, titles and margins by measuring text. This estimates it.
import type { DOMWindow } from "jsdom";

type Point = [x: number, y: number];

const LINE_HEIGHT = 1.3;

/** A letter's width in font sizes, a little over Arial's so that labels err towards too much room. */
function letterWidth(letter: string): number {
  if (/[ijlI.,:;'|!]/.test(letter)) return 0.29;
  if (/[ftr ()/[\]-]/.test(letter)) return 0.37;
  if (/[mwMW%]/.test(letter)) return 0.92;
  return /[A-Z]/.test(letter) ? 0.72 : 0.6;
}

function fontSize(element: Element | null): number {
  if (!element) return 12;
  const size = /font-size: ?([\d.]+)px/.exec(element.getAttribute("style") ?? "");
  return size ? Number(size[1]) : fontSize(element.parentElement);
}

function textWidth(element: Element): number {
  return (
    [...(element.textContent ?? "")].reduce((sum, letter) => sum + letterWidth(letter), 0) * fontSize(element)
  );
}

function textCorners(text: Element): Point[] {
  const spans = [...text.querySelectorAll("tspan.line")];
  const lines = spans.length > 0 ? spans : [text];
  const size = fontSize(text);
  const width = Math.max(...lines.map(textWidth));
  const anchor = text.getAttribute("text-anchor");
  const left =
    Number(text.getAttribute("x")) - width * (anchor === "end" ? 1 : anchor === "middle" ? 0.5 : 0);
  const top = Number(text.getAttribute("y")) - size;
  const bottom = top + size * LINE_HEIGHT * lines.length;
  return [left, left + width].flatMap((x): Point[] => [
    [x, top],
    [x, bottom],
  ]);
}

function transformed(point: Point, element: Element): Point {
  const steps = [...(element.getAttribute("transform") ?? "").matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight(([x, y], [, kind, list]): Point => {
    const numbers = list.trim().split(/[ ,]+/).map(Number);
    if (kind === "translate") return [x + numbers[0], y + (numbers[1] ?? 0)];
    const [degrees, centreX = 0, centreY = 0] = numbers;
    const [sine, cosine] = [Math.sin, Math.cos].map((ratio) => ratio((degrees * Math.PI) / 180));
    const [offsetX, offsetY] = [x - centreX, y - centreY];
    return [centreX + offsetX * cosine - offsetY * sine, centreY + offsetX * sine + offsetY * cosine];
  }, point);
}

/** The corners of all the text in an element, before the element's transform. */
function corners(element: Element): Point[] {
  if (element.tagName === "text") return element.textContent ? textCorners(element) : [];
  return [...element.children].flatMap((child) => corners(child).map((point) => transformed(point, child)));
}

function boxAround(points: Point[]): object {
  const [xs, ys] = [0, 1].map((axis) => (points.length > 0 ? points.map((point) => point[axis]) : [0]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return { x: left, y: top, left, right, top, bottom, width: right - left, height: bottom - top };
}

/** The line from a path's first point to its last. */
function straightLine(path: Element): Record<"x" | "y" | "run" | "rise" | "length", number> {
  const numbers = (path.getAttribute("d")?.match(/-?[\d.]+(e-?\d+)?/g) ?? [0, 0]).map(Number);
  const [x, y] = numbers;
  const [endX, endY] = numbers.slice(-2);
  return { x, y, run: endX - x, rise: endY - y, length: Math.hypot(endX - x, endY - y) };
}

export function addTextLayout(window: DOMWindow): void {
  Object.assign(window.SVGElement.prototype, {
    getBBox(this: Element): object {
      return boxAround(corners(this));
    },
    getBoundingClientRect(this: Element): object {
      // Plotly measures copies in a scratch element. A box anywhere else would make it hide tick labels.
      const isMeasured = this.parentElement?.id === "js-plotly-tester";
      return boxAround(isMeasured ? corners(this).map((point) => transformed(point, this)) : []);
    },
    getComputedTextLength(this: Element): number {
      return textWidth(this);
    },
    // Plotly asks for these two to put a head on an annotation's arrow, which is a straight line.
    getTotalLength(this: Element): number {
      return straightLine(this).length;
    },
    getPointAtLength(this: Element, distance: number): object {
      const { x, y, run, rise, length } = straightLine(this);
      const share = length > 0 ? distance / length : 0;
      return { x: x + run * share, y: y + rise * share };
    },
  });
}
