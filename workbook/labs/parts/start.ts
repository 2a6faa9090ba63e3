// One script serves both the page and its worker, so that a lab is one file, and the page never waits for a search.
import type { Lab, View } from "./lab";

/** A worker that is this late with old values is replaced. A quicker one is kept, with what it has loaded. */
const MILLISECONDS_OF_PATIENCE = 250;
const MILLISECONDS_BETWEEN_VIEWS = 50;

const isDone = ({ progress = 1 }: View): boolean => progress >= 1;
const part = <Kind extends Element>(selector: string): Kind => document.querySelector(selector) as Kind;

function work(lab: Lab): void {
  let shown = 0;
  const showSoFar = (view: View): void => {
    if (Date.now() - shown < MILLISECONDS_BETWEEN_VIEWS || isDone(view)) return;
    shown = Date.now();
    postMessage(view);
  };
  self.onmessage = async ({ data: values }): Promise<void> => {
    try {
      postMessage(await lab.run(values, showSoFar));
    } catch (error) {
      postMessage({ summary: `The lab failed: ${error}`, panels: [] });
    }
  };
}

/** Adds the sliders to the page, and returns a function that reads them. */
function addSliders({ sliders }: Lab, onChange: () => void): () => Record<string, number> {
  const chosen: Record<string, number> = {};
  for (const [name, { label, values, start, text = String }] of Object.entries(sliders)) {
    const row = part("form").appendChild(document.createElement("label"));
    const value = document.createElement("b");
    const input = Object.assign(document.createElement("input"), { type: "range", name });
    Object.assign(input, { max: values.length - 1, value: values.indexOf(start), ariaLabel: label });
    row.append(`${label}: `, value, input);
    const read = (): void => {
      chosen[name] = values[input.valueAsNumber];
      value.textContent = input.ariaValueText = text(chosen[name]);
    };
    read();
    input.addEventListener("input", read);
    input.addEventListener("input", onChange);
  }
  return () => chosen;
}

function show(view: View): void {
  part("main").ariaBusy = `${!isDone(view)}`;
  part<HTMLProgressElement>("progress").value = view.progress ?? 1;
  part("#summary").textContent = view.summary;
  // While it works, a lab with nothing to show yet keeps its last charts, so that the page does not jump.
  if (view.panels.length > 0 || isDone(view)) part("#panels").innerHTML = view.panels.join("");
}

function open(lab: Lab): void {
  const script = URL.createObjectURL(new Blob([document.currentScript?.textContent ?? ""]));
  let worker: Worker | undefined;
  let isBusy = false;
  let replacing: number | undefined;

  function ask(): void {
    clearTimeout(replacing);
    replacing = undefined;
    if (isBusy) worker?.terminate();
    if (isBusy || !worker) worker = new Worker(script);
    isBusy = true;
    worker.onmessage = ({ data: view }: MessageEvent<View>): void => {
      isBusy = !isDone(view);
      if (replacing === undefined) show(view);
      else if (!isBusy) {
        show({ ...view, progress: 0 });
        ask();
      }
    };
    worker.postMessage(valuesOf());
  }

  function update(): void {
    part("main").ariaBusy = "true";
    part("progress").removeAttribute("value");
    if (isBusy) replacing ??= window.setTimeout(ask, MILLISECONDS_OF_PATIENCE);
    else ask();
  }

  part("#introduction").textContent = lab.introduction;
  const valuesOf = addSliders(lab, update);
  // In a notebook or a page of the course, the lab is in a frame, which must be as tall as the lab.
  new ResizeObserver(() => {
    if (frameElement && document.body.offsetHeight > 0)
      (frameElement as HTMLElement).style.height = `${document.body.offsetHeight + 2}px`;
  }).observe(document.body);
  update();
}

export const start = (lab: Lab): void => (typeof document === "undefined" ? work(lab) : open(lab));
