
// The peak over the run, against shortest paths and the lower bound.

const peakPlot = { left: 44, right: 470, top: 26, bottom: 194 };

class PeakChart {
  /** @param {Story} story @param {(frame: number) => void} seek */
  constructor(story, seek) {
    this.story = story;
    this.root = byID("peak");
    this.cursor = line(0, peakPlot.top, 0, peakPlot.bottom, "stroke");
    /** @type {number[]} where each frame is drawn */
    this.xs = [];
    this.root.addEventListener("click", (/** @type {MouseEvent} */ event) => {
      const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.root.getScreenCTM().inverse());
      seek(Math.max(this.xs.findLastIndex(at => at <= x), 0));
    });
  }

  draw() {
    const { frames, bound } = this.story, { left, right, top, bottom } = peakPlot;
    if (frames.length === 0) return;
    const byTime = byID("axis").value === "time", positions = frames.map((frame, i) => byTime ? frame.time : i);
    const first = positions[0], last = Math.max(positions[positions.length - 1], first + (byTime ? 1e-3 : 1));
    // Shortest paths are no yardstick for LSPs, which they may not fit.
    const hasLSPs = frames.some(frame => frame.kind === "lsp");
    const high = 1.05 * frames.reduce((most, frame) => Math.max(most, frame.peak, hasLSPs ? 0 : frame.shortest), 0) || 1;
    const x = (/** @type {number} */ value) => left + (right - left) * (value - first) / (last - first);
    const y = (/** @type {number} */ value) => bottom - (bottom - top) * value / high;
    /** @param {(frame: Frame) => number} of @param {string} kind */
    const steps = (of, kind) => {
      // Most frames of a long run leave the line where it is, to a tenth of a pixel.
      const heights = frames.map(frame => Math.round(10 * y(of(frame))) / 10);
      const turns = heights.map((height, i) => height === heights[i - 1] && i < frames.length - 1 ? "" : `H${this.xs[i].toFixed(1)}V${height}`);
      return svg("path", { class: kind, d: `M${left} ${heights[0]}${turns.join("")}` });
    };
    this.xs = positions.map(x);
    const parts = [
      ...ticks(0, high).flatMap(value => [line(left, y(value), right, y(value), "grid"), label(left - 6, y(value) + 4, brief(value), "end")]),
      ...ticks(first, last).map(value => label(x(value), bottom + 16, brief(value))),
      label((left + right) / 2, bottom + 32, byTime ? "seconds" : "events"),
    ];
    const keys = [["peak", "peak"]];
    if (!hasLSPs) {
      parts.push(steps(frame => frame.shortest, "shortest"));
      keys.push(["shortest", "shortest paths"]);
    }
    if (bound > 0) {
      // The bound is for the last traffic and topology only.
      parts.push(line(this.xs[Math.max(frames.findLastIndex(frame => frame.changed), 0)], y(bound), right, y(bound), "bound"));
      keys.push(["bound", "lower bound"]);
    }
    const faults = this.xs.filter((_, i) => frames[i].kind === "fault").map(at => line(at, bottom - 8, at, bottom, "fault"));
    if (faults.length > 0) keys.push(["fault", "fault"]);
    let keyAt = left;
    for (const [kind, name] of keys) {
      parts.push(line(keyAt, 10, keyAt + 20, 10, kind), label(keyAt + 25, 14, name, "start"));
      keyAt += 42 + 5.6 * name.length;
    }
    this.root.replaceChildren(...parts, svg("g", {}, faults), steps(frame => frame.peak, "peak"), this.cursor);
  }

  show() { this.cursor.setAttribute("transform", `translate(${this.xs[this.story.at] ?? 0})`); }
}
