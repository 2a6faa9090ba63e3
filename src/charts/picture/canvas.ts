import type { DOMWindow } from "jsdom";
import type { PNG } from "pngjs";

/** The few canvas calls with which Plotly paints a heatmap, since jsdom has no canvas. */
class Painter {
  fillStyle = "rgba(0,0,0,1)";
  private readonly image: PNG;
  private readonly png: typeof PNG = require("pngjs").PNG;

  constructor(width: number, height: number) {
    this.image = new this.png({ width, height });
  }

  fillRect(left: number, top: number, width: number, height: number): void {
    const [red, green, blue, alpha = 1] = (this.fillStyle.match(/[\d.]+(e-\d+)?/g) ?? []).map(Number);
    const colour = Buffer.from([red, green, blue, alpha * 255].map(Math.round));
    const [fromX, toX] = span(left, width, this.image.width);
    const [fromY, toY] = span(top, height, this.image.height);
    for (let y = fromY; y < toY; y++) {
      const row = y * this.image.width;
      this.image.data.fill(colour, (row + fromX) * 4, (row + toX) * 4);
    }
  }

  createImageData(width: number, height: number): { data: Uint8ClampedArray } {
    return { data: new Uint8ClampedArray(width * height * 4) };
  }

  putImageData({ data }: { data: Uint8ClampedArray }): void {
    this.image.data.set(data);
  }

  toDataURL(): string {
    return `data:image/png;base64,${this.png.sync.write(this.image).toString("base64")}`;
  }
}

/** The pixels that a length covers, which may be negative or run off the canvas. */
function span(start: number, length: number, size: number): number[] {
  return [start, start + length]
    .map((edge) => Math.min(size, Math.max(0, Math.round(edge))))
    .sort((a, b) => a - b);
}

export function addCanvas(window: DOMWindow): void {
  type Canvas = { width: number; height: number; painter?: Painter };
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext(this: Canvas, kind: string): Painter | null {
      if (kind !== "2d") return null;
      this.painter ??= new Painter(this.width, this.height);
      return this.painter;
    },
    toDataURL(this: Canvas): string | undefined {
      return this.painter?.toDataURL();
    },
  });
}
