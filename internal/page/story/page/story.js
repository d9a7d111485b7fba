"use strict";
// The run's story, and its state at one frame. recorder.go, links.go, grant.go and lsp.go explain the fields.

/**
 * @typedef {{time: number, kind: string, text: string, purpose: string, peak: number, shortest: number, moves: number,
 *   links: number, digits: number, entries: number[][] | null, overrides: number[][] | null, splits: number[][] | null,
 *   loops: number[][] | null, lsps: LSP[] | null, grant: number, changed: boolean, log: Uint8Array, offset: number}} Frame
 * @typedef {{router: number, destination: number, from: number, to: number, closed: number,
 *   granted: number, applied: number, doubted: number, retired: number, outcome: string, probe: Probe | null}} Grant
 * @typedef {{sent: number, new: number[], old: number[]}} Probe
 * @typedef {{id: number, state: string, bandwidth: number, path?: number[]}} LSP
 * @typedef {{promise: number, time: number, what: string}} Violation
 * @typedef {Record<string, any[] | {values: any[], counts: number[]}>} Columns
 * @typedef {{version: number, frames: Columns, grants: Columns, violations: Violation[], result: any,
 *   messages?: any, bound?: number, units?: number[], fullest: number}} News
 * @typedef {{routers: string[], places: number[][], links: number[][], unit: string, clock: {unit: string, times: number[]} | null,
 *   live: boolean, coordinated: boolean, lsps: boolean, news: News}} Data
 */

/** @param {string} text gzip, in base64 @returns {Promise<ArrayBuffer>} */
function inflate(text) {
  // A Blob would send the bytes through another of the browser's processes.
  const packed = new ReadableStream({ start(stream) { stream.enqueue(bytesOf(text)); stream.close(); } });
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** @param {string} text base64 @returns {Uint8Array} */
function bytesOf(text) {
  // Browsers have this since 2025, and it is far quicker.
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const characters = atob(text), bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

/** @param {ArrayBuffer} buffer a line of JSON, and then the log of links @returns {[any, Uint8Array]} */
function unpack(buffer) {
  const bytes = new Uint8Array(buffer), end = bytes.indexOf("\n".charCodeAt(0));
  return [JSON.parse(new TextDecoder().decode(bytes.subarray(0, end))), bytes.subarray(end + 1)];
}

/** @param {Columns[string]} column @returns {any[]} with each run of equal values written out */
function expand(column) {
  if (Array.isArray(column)) return column;
  const list = new Array(column.counts.reduce((sum, count) => sum + count, 0));
  let at = 0;
  column.counts.forEach((count, i) => list.fill(column.values[i], at, at += count));
  return list;
}

/**
 * A row reads its fields from the columns. To copy them into objects would be the slowest part of opening a large run.
 * @param {Columns} columns @returns {any[]}
 */
function rowsOf(columns) {
  class Row {
    /** @param {number} index */
    constructor(index) { this.index = index; }
  }
  const lists = Object.entries(columns).map(([name, column]) => {
    const list = expand(column);
    Object.defineProperty(Row.prototype, name, { get() { return list[this.index]; } });
    return list;
  });
  return lists[0].map((_, index) => new Row(index));
}

/** @param {Columns} columns @param {Uint8Array} log @returns {Frame[]} each with the place of its part of the log */
function framesOf(columns, log) {
  let logged = 0;
  const offset = expand(columns.links).map(bytes => (logged += bytes) - bytes);
  return rowsOf({ ...columns, offset, log: { values: [log], counts: [offset.length] } });
}

/** @param {Frame} frame */
const isDetour = frame => frame.purpose === "detour";

/** @type {Record<string, string>} why a move that does not lower the peak was made */
const purposes = {
  detour: ", to get out of a local minimum", repair: ", to repair a detour", undo: ", to undo a detour",
  "give-back": ", giving back what the peak does not need", restart: ", to start again from shortest paths",
};

class Story {
  /** @param {Data} data @param {Uint8Array} log */
  constructor(data, log) {
    this.routers = data.routers;
    this.places = data.places;
    this.links = data.links;
    this.unit = data.unit;
    this.clock = data.clock;
    this.hasLSPs = data.lsps;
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
    this.fullest = 0;
    this.version = 0;
    this.at = -1;
    // Each link's utilization, in the units of the frame on show.
    this.units = new Float64Array(data.links.length);
    this.scale = 1;
    /** @type {number[][]} the links that leave each router */
    this.out = data.routers.map(() => []);
    data.links.forEach(([from], link) => this.out[from].push(link));
    this.onward = data.links.map(([, to]) => this.out[to]);
    /** @type {Map<number, number[]>} the split entries by number: pairs of a next hop and its weight */
    this.entries = new Map();
    this.take(data.news, log, 0, 0);
    // The log of a large run takes a while to replay, so the story opens at its end.
    this.units.set(data.news.units ?? []);
    this.at = this.frames.length - 1;
  }

  /** @param {News} news @param {Uint8Array} log @param {number} frame @param {number} grant where the news begins */
  take(news, log, frame, grant) {
    // The frame on show may have grown, so it is undone and done again.
    const { at } = this;
    this.seek(Math.min(at, frame - 1));
    for (const listed of expand(news.frames.entries)) if (listed) for (const [entry, ...hops] of listed) this.entries.set(entry, hops);
    this.frames = this.frames.slice(0, frame).concat(framesOf(news.frames, log));
    this.grants = this.grants.slice(0, grant).concat(rowsOf(news.grants));
    ({ version: this.version, violations: this.violations, result: this.result, fullest: this.fullest } = news);
    this.messages = news.result?.messages ?? news.messages;
    this.bound = news.result?.utilization.lower_bound ?? news.bound ?? 0;
    this.seek(at);
  }

  /** @returns {Frame | undefined} */
  get frame() { return this.frames[this.at]; }

  /** @param {Frame} frame @returns {string} what happened at it */
  tell({ text, grant, purpose }) {
    const name = (/** @type {"router" | "destination" | "from" | "to"} */ role) => this.routers[this.grants[grant][role]];
    return (text || `${name("router")} sends traffic for ${name("destination")} to ${name("to")}, in place of ${name("from")}`) + (purposes[purpose] ?? "");
  }

  /** @param {number} to */
  seek(to) {
    while (this.at > Math.max(to, -1)) this.apply(this.frames[this.at--], -1);
    while (this.at < Math.min(to, this.frames.length - 1)) this.apply(this.frames[++this.at], 1);
    this.scale = Number(`1e${this.frame?.digits ?? 0}`);
  }

  /** @param {Frame} frame @param {number} sign 1 to make its changes to the links, or -1 to undo them */
  apply({ log, offset, links }, sign) {
    const end = offset + links;
    // Bitwise operators would cut a number to 32 bits.
    const varint = () => {
      let byte = log[offset++], value = (byte & 127) >> 1;
      const negative = byte & 1;
      for (let weight = 64; byte > 127; weight *= 128) {
        byte = log[offset++];
        value += (byte & 127) * weight;
      }
      return negative ? -value - 1 : value;
    };
    for (let link = 0, step = 0; offset < end;) {
      const place = varint();
      link = place === 0 ? varint() : this.onward[link][place - 1];
      step = (place === 0 ? 0 : step) + varint();
      this.units[link] += sign * step;
    }
  }

  /** @param {number} link @returns {number} its utilization, which is negative if it is down */
  utilization(link) { return this.units[link] / this.scale; }

  /**
   * Only the router on show needs a table, so it is read from the frames when asked for.
   * @param {number} router
   * @returns {{overrides: Map<number, number[]>, splits: Int32Array}} by destination: an override's entry and that
   *   of shortest paths, and the entry if it is split, or else -1
   */
  tableOf(router) {
    const overrides = new Map(), splits = new Int32Array(this.routers.length).fill(-1);
    for (let i = 0; i <= this.at; i++) {
      for (const change of this.frames[i].overrides ?? []) {
        if (change[0] !== router) continue;
        const [, destination, entry, shortest] = change;
        if (entry < 0) overrides.delete(destination);
        else overrides.set(destination, [entry, shortest]);
      }
      for (const change of this.frames[i].splits ?? []) {
        if (change[0] !== router) continue;
        const [, first, count, entry] = change;
        splits.fill(entry, first, first + count);
      }
    }
    return { overrides, splits };
  }

  /** @returns {LSP[]} those that are up at the frame on show, in the order of their requests */
  lspsUp() {
    const up = new Map();
    for (let i = 0; i <= this.at; i++) {
      for (const lsp of this.frames[i].lsps ?? []) {
        if (lsp.path) up.set(lsp.id, lsp);
        else up.delete(lsp.id);
      }
    }
    return [...up.values()].sort((a, b) => a.id - b.id);
  }

  /** Stands in for the result's "lsps" while the run is live. A request counts once it has its answer. */
  blockingSoFar() {
    const totals = { requested: 0, blocked: 0, requested_bandwidth: 0, blocked_bandwidth: 0, peak: this.highest }, seen = new Set();
    for (const { id, state, bandwidth } of this.frames.flatMap(frame => frame.lsps ?? [])) {
      if (!seen.has(id)) totals.requested_bandwidth += bandwidth;
      totals.requested = seen.add(id).size;
      if (state !== "blocked") continue;
      totals.blocked++;
      totals.blocked_bandwidth += bandwidth;
    }
    return totals;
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
