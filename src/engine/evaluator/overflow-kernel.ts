/** The arithmetic of `mine/overflow/`, which is the one to read, written as WebAssembly for two lanes at once. */

import { BISECTION_STEPS, type HardLimit, LIMIT_TOLERANCE } from "../../case/hard-limits";
import { receivedSlot, reclaimedSlot, TONNES } from "../../core/model/complex";
import { DOUBLE, INT, type Layout } from "./layout";
import { BEYOND, type Queue } from "./queues";
import type { Assembly, Body } from "./wasm/assembly";
import { type Code, int, pair } from "./wasm/instructions";

/** What the writer of a group's period shares. */
export interface GroupContext {
  readonly assembly: Assembly;
  readonly body: Body;
  readonly layout: Layout;
  readonly period: Code;
  readonly lanes: Code[];
  readonly zero: Code;
  readonly one: Code;
  /** By site and slot: now, and for stocks and whole-life totals at the end of the period before. */
  readonly slots: Code[][];
  readonly before: Code[][];
  /** Stores a value in a new variable, so that it is worked out only once. */
  local(value: Code): Code;
  setting(column: number): Code;
  /** A site's slots, were it to hold these amounts. */
  derived(site: number, amounts: Code[]): Code[];
  deliver(site: number, amounts: Code[]): void;
}

/** A site's hard limits in one period: the `most` that each allows, and the `slack` within which it counts as met. */
interface Gauge {
  site: number;
  limits: (HardLimit & { most: Code; slack: Code })[];
}

/** Variables of a site that is admitting: its amounts, its `cutOff`, and a mask of the lanes not yet done. */
interface Intake {
  held: Code[];
  cutOff: Code;
  open: Code;
}

const any = (masks: Code[]): Code => masks.reduce((a, b) => pair.or(a, b));
const least = (values: Code[]): Code => values.reduce((a, b) => pair.min(a, b));

export class OverflowWriter {
  /**
   * By site: how far down its queue it admitted, as the place of the parcel that was split plus the share of it that
   * fitted. A parcel is what a period sends of one cluster, or the output of processors.
   */
  private readonly cutOff: Code[] = [];
  private readonly full: Code[] = [];
  private readonly gauges: Gauge[] = [];
  private readonly output: Code[][] = [];
  private readonly admitted = new Set<number>();

  constructor(private readonly group: GroupContext) {}

  noteOutput(site: number, amounts: Code[]): void {
    this.output[site] = this.output[site] ? this.plus(this.output[site], amounts) : amounts;
  }

  admit(site: number): void {
    const { assembly, before, body, layout, slots, zero } = this.group;
    const queue = layout.queues.find((candidate) => candidate.site === site);
    this.admitted.add(site);
    if (!queue) return;
    const gauge = this.gaugeOf(site);
    const offered = this.amounts(site);
    const isPile = layout.complex.sites[site].kind === "stockpile";
    const intake = {
      held: offered.map((amount) => this.group.local(amount)),
      cutOff: this.group.local(assembly.constant(BEYOND)),
    };
    const { held, cutOff } = intake;
    const over = this.exceeds(gauge, offered);
    // Tonnes only ever add up, so dropping the worst gives the same feed as taking the best, in fewer steps.
    const dropsWorst = !isPile && !this.output[site] && gauge.limits.every(({ slot }) => slot === TONNES);
    if (gauge.limits.length > 0)
      body.if(pair.bits(over), () => {
        const base = offered.map((_, primary) => (isPile ? before[site][primary] : zero));
        const open = this.group.local(pair.andNot(over, this.isFull(gauge, base)));
        const isShut = this.group.local(pair.andNot(over, open));
        body.set(cutOff, pair.choose(zero, cutOff, isShut));
        for (const [primary, amount] of held.entries())
          body.set(amount, pair.choose(base[primary], amount, dropsWorst ? isShut : over));
        this[dropsWorst ? "dropWorst" : "takeBest"](queue, gauge, { ...intake, open });
      });
    [this.cutOff[site], this.gauges[site]] = [cutOff, gauge];
    for (const [primary, amount] of held.entries()) slots[site][primary] = amount;
    if (isPile) {
      const received = receivedSlot(layout.complex);
      const refused = pair["-"](offered[TONNES], held[TONNES]);
      slots[site][received] = this.group.local(pair["-"](slots[site][received], refused));
    } else this.full[site] = this.group.local(pair.or(over, this.isFull(gauge, held)));
    this.sendOverflow(queue, over, offered, held);
  }

  /** The most of a pile that hard limits let a processor draw, if it wants a share of it. */
  drawable(pile: number, processor: number, wanted: Code): Code {
    const { body, layout, slots, zero } = this.group;
    const share = this.group.local(this.full[processor] ? pair.andNot(wanted, this.full[processor]) : wanted);
    for (const allowance of this.allowances(pile, "reclaimed")) {
      const reclaimed = slots[pile][reclaimedSlot(layout.complex)];
      const allowed = this.group.local(pair.max(pair["-"](allowance, reclaimed), zero));
      const capped = pair.min(share, pair["/"](allowed, slots[pile][TONNES]));
      body.set(share, pair.choose(capped, share, pair["<"](allowed, slots[pile][TONNES])));
    }
    const gauge = this.gauges[processor];
    if (gauge)
      body.if(pair.bits(pair[">"](share, zero)), () => {
        const feed = this.amounts(processor);
        const drawn = this.amounts(pile).map((amount) => this.group.local(pair["*"](share, amount)));
        const overLimit = this.exceeds(gauge, this.plus(feed, drawn));
        body.if(pair.bits(overLimit), () =>
          body.set(share, pair["*"](share, this.shareThatFits(gauge, feed, drawn, overLimit))),
        );
      });
    return share;
  }

  /** Adds parcels to what is held, best first, until one has to be split. */
  private takeBest(queue: Queue, gauge: Gauge, { held, cutOff, open }: Intake): void {
    const { body, zero } = this.group;
    const take = (parcel: Code[], place: Code): void => {
      const after = this.plus(held, parcel);
      const overLimit = this.group.local(pair.and(open, this.exceeds(gauge, after)));
      body.if(pair.bits(overLimit), () => {
        const share = this.shareThatFits(gauge, held, parcel, overLimit);
        for (const [primary, part] of this.plus(held, parcel, share).entries())
          body.set(after[primary], part);
        body.set(cutOff, pair.choose(pair["+"](place, share), cutOff, overLimit));
        body.set(open, pair.andNot(open, overLimit));
      });
      for (const [primary, amount] of held.entries()) body.set(amount, after[primary]);
    };
    const output = this.output[queue.site]?.map((amount) => this.group.local(pair.and(amount, open)));
    if (output) take(output, zero);
    this.walk(queue, open, 1, (share, place, parcelOf) => take(parcelOf(pair.and(share, open)), place));
  }

  /** Takes parcels away from what is held, worst first, until its tonnes fit. */
  private dropWorst(queue: Queue, gauge: Gauge, { held, cutOff, open }: Intake): void {
    const { body, one, zero } = this.group;
    const excess = this.group.local(pair["-"](zero, least(this.rooms(gauge, held))));
    const slack = this.group.local(least(gauge.limits.map((limit) => limit.slack)));
    this.walk(queue, open, -1, (share, place, parcelOf) => {
      const parcel = parcelOf(share);
      const dropped = this.group.local(pair.and(pair.min(pair["/"](excess, parcel[TONNES]), one), open));
      for (const [primary, amount] of held.entries())
        body.set(amount, pair["-"](amount, pair["*"](dropped, parcel[primary])));
      body.set(cutOff, pair.choose(pair["+"](place, pair["-"](one, dropped)), cutOff, open));
      body.set(excess, pair["-"](excess, parcel[TONNES]));
      body.set(open, pair.and(open, pair[">"](excess, slack)));
    });
  }

  private amounts(site: number): Code[] {
    return this.group.slots[site].slice(0, this.group.layout.complex.primaries.length);
  }

  private plus(held: Code[], added: Code[], share?: Code): Code[] {
    return held.map((amount, primary) =>
      this.group.local(pair["+"](amount, share ? pair["*"](share, added[primary]) : added[primary])),
    );
  }

  /** The share of a parcel that a site passed on, given its place there plus 1. */
  private passed(site: number, end: Code): Code {
    return pair.min(pair.max(pair["-"](end, this.cutOff[site]), this.group.zero), this.group.one);
  }

  /** Goes down a queue, or up it, while a mask holds in either lane, with the share of each cluster that has come this far. */
  private walk(
    { clusters, firstCluster, firstRow, rowLength, upstream }: Queue,
    mask: Code,
    step: 1 | -1,
    visit: (
      share: Code,
      place: Code,
      parcelOf: (share: Code) => Code[],
      column: (index: number) => Code,
    ) => void,
  ): void {
    const { assembly, body, lanes, layout, period } = this.group;
    const { at, complex } = layout;
    const width = complex.primaries.length;
    const [start, end] = step > 0 ? [0, clusters.length] : [clusters.length - 1, -1];
    const entry = body.variable("int", int.of(INT * (firstCluster + start)));
    const row = body.variable(
      "int",
      int.add(int.times(period, DOUBLE * layout.queueStride), int.of(DOUBLE * start * rowLength)),
    );
    const place = this.group.local(assembly.constant(start + 1));
    const starts = lanes.map((lane) =>
      body.variable(
        "int",
        int.times(int.add(int.times(period, layout.clusters * layout.lanes), lane), DOUBLE * width),
      ),
    );
    const column = (index: number): Code => pair.loadTwice([row, at.queueRows + DOUBLE * (firstRow + index)]);
    const hasMore = int.subtract(entry, int.of(INT * (firstCluster + end)));
    const visitOne = (): void => {
      const cluster = body.variable("int", int.load([entry, at.queued]));
      const [first, second] = starts.map((laneStart) => body.variable("int", int.add(laneStart, cluster)));
      const parcelOf = (share: Code): Code[] => {
        const factor = this.group.local(share);
        return complex.primaries.map((_, primary) => {
          const offset = at.totals + DOUBLE * primary;
          return this.group.local(
            pair["*"](factor, pair.loadSecond([second, offset], pair.loadFirst([first, offset]))),
          );
        });
      };
      const share = upstream.reduce(
        (product, site, index) => pair["*"](product, this.passed(site, column(1 + index))),
        column(0),
      );
      visit(share, place, parcelOf, column);
    };
    body.while(int.choose(pair.bits(mask), int.of(0), hasMore), () => {
      body.if(pair.bits(pair[">"](column(0), this.group.zero)), visitOne);
      body.set(entry, int.add(entry, int.of(step * INT)));
      body.set(row, int.add(row, int.of(step * DOUBLE * rowLength)));
      body.set(place, pair["+"](place, assembly.constant(step)));
    });
  }

  /** Sends on what a site did not admit. */
  private sendOverflow(queue: Queue, over: Code, offered: Code[], held: Code[]): void {
    const { body, layout, one, zero } = this.group;
    const { site, outlets, upstream } = queue;
    const [first] = layout.complex.sites[site].overflowTo;
    const output = this.output[site]?.map((amount) =>
      this.group.local(pair["*"](amount, this.passed(site, one))),
    );
    if (output) this.noteOutput(first, output);
    if (outlets.length === 1) {
      this.group.deliver(
        outlets[0],
        offered.map((amount, primary) => this.group.local(pair["-"](amount, held[primary]))),
      );
      return;
    }
    const sent = outlets.map((outlet) =>
      held.map((_, primary) => this.group.local(output && outlet === first ? output[primary] : zero)),
    );
    this.walk(queue, over, 1, (share, place, parcelOf, column) => {
      const parcel = parcelOf(pair["*"](share, this.passed(site, pair["+"](place, one))));
      sent.forEach((total, outlet) => {
        for (const [primary, sum] of this.plus(total, parcel, column(1 + upstream.length + outlet)).entries())
          body.set(total[primary], sum);
      });
    });
    for (const [index, outlet] of outlets.entries()) this.group.deliver(outlet, sent[index]);
  }

  private allowance({ target }: HardLimit): Code {
    const { before, layout } = this.group;
    const { site, slot, isWholeLife } = layout.complex.targets[target];
    const upper = this.group.setting(layout.column.upper + target);
    return isWholeLife ? pair["-"](upper, before[site][slot]) : upper;
  }

  private allowances(site: number, on: HardLimit["on"]): Code[] {
    const { hardLimits } = this.group.layout.complex.sites[site];
    return hardLimits.filter((limit) => limit.on === on).map((limit) => this.allowance(limit));
  }

  private gaugeOf(site: number): Gauge {
    const { assembly, before, layout, zero } = this.group;
    const limits = layout.complex.sites[site].hardLimits
      .filter(({ on }) => on !== "reclaimed")
      .map((limit) => {
        let most = this.allowance(limit);
        if (limit.on === "received") most = pair["+"](most, before[site][TONNES]);
        if (limit.draws.length > 0) {
          const drawn = limit.draws
            .map((link) => this.sureDraw(link, limit.slot))
            .reduce((a, b) => pair["+"](a, b));
          most = pair["+"](most, pair.max(least([drawn, ...this.allowances(site, "reclaimed")]), zero));
        }
        const upper = this.group.setting(layout.column.upper + limit.target);
        const slack = pair["*"](pair.abs(upper), assembly.constant(LIMIT_TOLERANCE));
        return { ...limit, most: this.group.local(most), slack: this.group.local(slack) };
      });
    return { site, limits };
  }

  /** What a processor is certain to reclaim over a link in this period, which makes room on the pile. */
  private sureDraw(link: number, slot: number): Code {
    const { layout, slots, zero } = this.group;
    const { links, sites } = layout.complex;
    const processor = links[link].to;
    const level = (ofLink: number): Code => this.group.setting(layout.column.flow + ofLink);
    let feed = slots[processor][slot];
    links.slice(0, link).forEach(({ from, to }, earlier) => {
      if (to !== processor || sites[from].kind !== "stockpile") return;
      const reach = this.admitted.has(from) ? [pair["+"](feed, slots[from][slot])] : [];
      feed = this.group.local(pair.max(feed, least([level(earlier), ...reach])));
    });
    const draw = pair.max(pair["-"](least([level(link), ...this.allowances(processor, "feed")]), feed), zero);
    return this.full[processor] ? pair.andNot(draw, this.full[processor]) : draw;
  }

  /** The room that these amounts leave under each limit. */
  private rooms({ site, limits }: Gauge, held: Code[]): Code[] {
    const slots = limits.some(({ slot }) => slot >= held.length) ? this.group.derived(site, held) : held;
    return limits.map(({ slot, most }) => this.group.local(pair["-"](most, slots[slot])));
  }

  private exceeds(gauge: Gauge, held: Code[]): Code {
    const masks = this.rooms(gauge, held).map((room, limit) =>
      pair["<"](pair["+"](room, gauge.limits[limit].slack), this.group.zero),
    );
    return masks.length > 0 ? this.group.local(any(masks)) : this.group.zero;
  }

  private isFull(gauge: Gauge, held: Code[]): Code {
    return any(this.rooms(gauge, held).map((room, limit) => pair["<="](room, gauge.limits[limit].slack)));
  }

  /** How much of a parcel fits, in the lanes where not all of it does. It is 1 in the others. */
  private shareThatFits(gauge: Gauge, held: Code[], parcel: Code[], overLimit: Code): Code {
    const { assembly, body, one, zero } = this.group;
    if (gauge.limits.every(({ isLinear }) => isLinear)) {
      const [now, after] = [this.rooms(gauge, held), this.rooms(gauge, this.plus(held, parcel))];
      const shares = now.map((room, limit) => {
        const part = pair["/"](room, pair["-"](room, after[limit]));
        const hasRoom = pair[">"](room, gauge.limits[limit].slack);
        return pair.choose(one, pair.and(part, hasRoom), pair[">="](after[limit], zero));
      });
      return this.group.local(pair.choose(least(shares), one, overLimit));
    }
    const [share, step] = [this.group.local(zero), this.group.local(one)];
    body.count(BISECTION_STEPS, () => {
      body.set(step, pair["*"](step, assembly.constant(0.5)));
      const more = this.group.local(pair["+"](share, step));
      const fits = this.rooms(gauge, this.plus(held, parcel, more)).map((room) => pair[">="](room, zero));
      body.set(
        share,
        pair.choose(
          more,
          share,
          fits.reduce((a, b) => pair.and(a, b)),
        ),
      );
    });
    return this.group.local(pair.choose(share, one, overLimit));
  }
}
