"use strict";
// The run's story, and its state at one frame. recorder.go and grant.go explain the fields.

/**
 * @typedef {{time: number, kind: string, text: string, peak: number, shortest: number, moves: number,
 *   links?: number[][], entries?: number[][], overrides?: number[][], splits?: number[][], loops?: number[][],
 *   grant?: number, changed?: boolean}} Frame
 * @typedef {{id: number, router: number, destination: number, from: number, to: number, closed: number,
 *   granted: number, applied: number, doubted: number, retired: number, outcome: string, probe?: Probe}} Grant
 * @typedef {{sent: number, new: number[], old: number[]}} Probe
 * @typedef {{promise: number, time: number, what: string}} Violation
 * @typedef {{version: number, frames: Frame[], grants: Grant[], violations: Violation[], result: any,
 *   messages?: any, bound?: number}} News
 * @typedef {{routers: string[], places: number[][], links: number[][], live: boolean, coordinated: boolean, news: News}} Data
 */

class Story {
  /** @param {Data} data */
  constructor(data) {
    this.routers = data.routers;
    this.places = data.places;
    this.links = data.links;
    this.live = data.live;
    this.coordinated = data.coordinated;
    /** @type {Frame[]} */
    this.frames = [];
    /** @type {Grant[]} */
    this.grants = [];
    /** @type {Violation[]} */
    this.violations = [];
    /** @type {any} result.json, once the run has ended */
    this.result = null;
    /** @type {any} the messages of result.json, or those so far */
    this.messages = undefined;
    this.bound = 0;
    this.version = 0;
    this.at = -1;
    this.utilization = new Float64Array(data.links.length);
    /** @type {Map<number, number[]>[]} by router and destination: the entry, and that of shortest paths */
    this.overrides = data.routers.map(() => new Map());
    /** @type {Map<number, number[]>} the split entries by number: pairs of a next hop and its weight */
    this.entries = new Map();
    /** @type {Int32Array[]} by router, if it ever splits, and destination: the entry if it is split, or else -1 */
    this.splits = [];
    this.take(data.news, 0, 0);
  }

  /** @param {News} news @param {number} frame @param {number} grant where the news begins */
  take(news, frame, grant) {
    this.frames = this.frames.slice(0, frame).concat(news.frames);
    this.grants = this.grants.slice(0, grant).concat(news.grants);
    ({ version: this.version, violations: this.violations, result: this.result } = news);
    this.messages = news.result?.messages ?? news.messages;
    this.bound = news.result?.utilization.lower_bound ?? news.bound ?? 0;
    // The frame on show may have grown. To apply one twice does no harm.
    if (this.at >= frame) this.apply(this.frames[this.at]);
  }

  /** @returns {Frame | undefined} */
  get frame() { return this.frames[this.at]; }

  /** @param {number} to */
  seek(to) {
    if (to < this.at) {
      this.at = -1;
      this.utilization.fill(0);
      for (const overrides of this.overrides) overrides.clear();
      for (const splits of this.splits) splits?.fill(-1);
    }
    while (this.at < Math.min(to, this.frames.length - 1)) this.apply(this.frames[++this.at]);
  }

  /** @param {Frame} frame */
  apply(frame) {
    for (const [link, utilization] of frame.links ?? []) this.utilization[link] = utilization;
    for (const [entry, ...hops] of frame.entries ?? []) this.entries.set(entry, hops);
    for (const [router, destination, entry, shortest] of frame.overrides ?? []) {
      if (entry < 0) this.overrides[router].delete(destination);
      else this.overrides[router].set(destination, [entry, shortest]);
    }
    for (const [router, first, count, entry] of frame.splits ?? []) {
      this.splits[router] ??= new Int32Array(this.routers.length).fill(-1);
      this.splits[router].fill(entry, first, first + count);
    }
  }

  /** @param {number} entry @returns {{hop: number, share: number}[]} its next hops, the heaviest first */
  sharesOf(entry) {
    const pairs = this.entries.get(entry) ?? (entry < 0 ? [] : [entry, 1]);
    const weights = pairs.filter((_, i) => i % 2 === 1), total = weights.reduce((sum, weight) => sum + weight, 0);
    return weights.map((weight, i) => ({ hop: pairs[2 * i], share: weight / total })).sort((a, b) => b.share - a.share);
  }

  /** @param {number} time @returns {number} the last frame at or before it */
  frameAt(time) { return Math.max(this.frames.findLastIndex(frame => frame.time <= time), 0); }

  /** @returns {number} the highest peak of the run */
  get highest() { return this.frames.reduce((high, frame) => Math.max(high, frame.peak), 0); }
}
