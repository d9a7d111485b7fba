
// The peak over the run, against shortest paths and the lower bound.

const peakPlot = { left: 44, top: 10, bottom: 164, height: 200 };

/**
 * A mark is a shape drawn at some frames, given its place on the line and the height of the axis.
 * @type {{kind: string, name: string, isAt: (frame: Frame) => boolean, shape: (x: number, y: number, axis: number) => string}[]}
 */
const peakMarks = [
  { kind: "blocked", name: "blocked request", isAt: frame => frame.lsps?.[0].state === "blocked", shape: (x, _, axis) => `M${x} ${axis}v-9` },
  { kind: "fault", name: "fault", isAt: frame => frame.kind === "fault", shape: (x, _, axis) => `M${x} ${axis}v-9` },
  { kind: "detour", name: "detour", isAt: isDetour, shape: (x, y) => `M${x} ${y - 3}l-3 -6h6z` },
];

class PeakChart {
  /** @param {Story} story @param {(frame: number) => void} seek */
  constructor(story, seek) {
    this.story = story;
    this.root = byID("peak");
    this.width = this.root.clientWidth;
    this.cursor = line(0, peakPlot.top, 0, peakPlot.bottom, "stroke");
    /** @type {number[]} where each frame is drawn */
    this.xs = [];
    this.root.addEventListener("click", (/** @type {MouseEvent} */ event) => {
      const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.root.getScreenCTM().inverse());
      seek(Math.max(this.xs.findLastIndex(at => at <= x), 0));
    });
    new ResizeObserver(() => {
      if (this.root.clientWidth === this.width) return;
      this.width = this.root.clientWidth;
      this.draw();
    }).observe(this.root);
    if (story.clock) byID("axis").prepend(html("option", { value: "series" }, ["by the series' clock"]));
    // Steps that come by the run's clock are on it already. Faults leave long waits between bursts of moves.
    const bursts = story.live || !story.hasLSPs && story.frames.some(frame => frame.kind === "fault");
    byID("axis").value = story.result?.series ? "time" : story.clock && !story.hasLSPs ? "series" : bursts ? "event" : "time";
    byID("axis").addEventListener("change", () => this.draw());
  }

  /** @returns {{name: string, positions: number[]}} the horizontal axis, and each frame's place on it */
  axis() {
    const { frames, clock } = this.story, { value } = byID("axis");
    if (value === "event") return { name: "events", positions: frames.map((_, i) => i) };
    if (value === "time") return { name: "seconds", positions: frames.map(frame => frame.time) };
    let step = 0;
    return { name: clock.unit ? `time in the series (${clock.unit})` : "step of the series", positions: frames.map(frame => clock.times[step += Number(frame.kind === "step")]) };
  }

  draw() {
    const { frames, bound, hasLSPs } = this.story, { left, top, bottom, height } = peakPlot, right = this.width - 14;
    if (frames.length === 0) return;
    const { name, positions } = this.axis(), bySteps = byID("axis").value === "series";
    const first = positions[0], last = positions.at(-1) > first ? positions.at(-1) : first + 1;
    // A step has one place on the series' clock, and shows how it ended.
    const drawn = frames.map((_, i) => i).filter(i => !bySteps || positions[i] !== positions[i + 1]);
    // Shortest paths are no yardstick for LSPs, which they may not fit.
    const high = 1.05 * drawn.reduce((most, i) => Math.max(most, frames[i].peak, hasLSPs ? 0 : frames[i].shortest), 0) || 1;
    const x = (/** @type {number} */ value) => Math.round(10 * (left + (right - left) * (value - first) / (last - first))) / 10;
    const y = (/** @type {number} */ value) => Math.round(10 * (bottom - (bottom - top) * value / high)) / 10;
    this.xs = positions.map(x);
    /** @param {(frame: Frame) => number} of @param {string} kind */
    const curve = (of, kind) => {
      const heights = drawn.map(i => y(of(frames[i])));
      // Most frames of a long run leave the line where it is, to a tenth of a pixel.
      const turns = drawn.map((i, n) => bySteps ? `L${this.xs[i]} ${heights[n]}` : heights[n] === heights[n - 1] && n < drawn.length - 1 ? "" : `H${this.xs[i]}V${heights[n]}`);
      return svg("path", { class: this.story.clock || hasLSPs ? `${kind} dense` : kind, d: `M${left} ${heights[0]}${turns.join("")}` });
    };
    const parts = [
      ...ticks(0, high).flatMap(value => [line(left, y(value), right, y(value), "grid"), label(left - 6, y(value) + 4, brief(value), "end")]),
      ...ticks(first, last).map(value => label(x(value), bottom + 16, brief(value))), label((left + right) / 2, bottom + 32, name),
    ];
    // The dashed lines go on top, where they still show if the peak meets them.
    parts.push(curve(frame => frame.peak, "peak"));
    const keys = [keyOf("peak", "this run")];
    if (!hasLSPs) {
      parts.push(curve(frame => frame.shortest, "shortest"));
      keys.push(keyOf("shortest", "shortest paths"));
    }
    if (bound > 0 && !bySteps && !hasLSPs) {
      // The bound is for the last traffic and topology only.
      parts.push(line(this.xs[Math.max(frames.findLastIndex(frame => frame.changed), 0)], y(bound), right, y(bound), "bound"));
      keys.push(keyOf("bound", "lower bound"));
    }
    for (const mark of peakMarks) {
      if (bySteps && mark.kind === "detour") continue;
      const shapes = new Set();
      frames.forEach((frame, i) => { if (mark.isAt(frame)) shapes.add(mark.shape(Math.round(this.xs[i]), Math.round(y(frame.peak)), bottom)); });
      if (shapes.size === 0) continue;
      parts.push(svg("path", { class: mark.kind, d: [...shapes].join("") }));
      keys.push(keyOf(mark.kind, mark.name, mark.shape(14, 11, 10)));
    }
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${height}`);
    this.root.replaceChildren(...parts, this.cursor);
    byID("keys").replaceChildren(...keys);
    this.show();
  }

  show() { this.cursor.setAttribute("transform", `translate(${this.xs[this.story.at] ?? 0})`); }
}

/** @param {string} kind @param {string} name @param {string} [shape] */
const keyOf = (kind, name, shape = "M0 5h20") => html("span", {}, [svg("svg", {}, [svg("path", { class: kind, d: shape })]), name]);
