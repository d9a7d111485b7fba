
// The network, with each direction of a link coloured by its utilization.

const heatLimits = [0.3, 0.55, 0.7, 0.85, 1];
const mapSide = 1000;
const mostLabels = 60;

class NetworkMap {
  /** @param {Story} story @param {(router: number) => void} choose */
  constructor(story, choose) {
    this.story = story;
    this.root = byID("map");
    this.scale = 1;
    this.places = story.places.map(([x, y]) => [x * mapSide, y * mapSide]);
    this.lines = story.links.map(([from, to], link) => {
      const [[x1, y1], [x2, y2]] = [this.places[from], this.places[to]];
      const half = line(x1, y1, (x1 + x2) / 2, (y1 + y2) / 2, "heat0");
      half.addEventListener("pointerenter", () => half.replaceChildren(svg("title", {}, [
        `${story.routers[from]} → ${story.routers[to]}: ${utilizationOf(story, link)}`])));
      return half;
    });
    this.dots = this.places.map(([cx, cy], router) => {
      const dot = svg("circle", { cx, cy, r: 6 }, [svg("title", {}, [story.routers[router]])]);
      dot.addEventListener("click", () => choose(router));
      return dot;
    });
    this.names = this.places.map(([x, y], router) => svg("text", { x, y, "data-hidden": "" }, [story.routers[router]]));
    this.loops = svg("g");
    const roomy = Math.min(1, 7 / Math.sqrt(story.routers.length));
    this.root.style.setProperty("--dot", Math.max(6 * roomy, 2));
    this.root.style.setProperty("--pen", Math.max(roomy, 0.4));
    const [width, height] = [0, 1].map(axis => this.places.reduce((most, place) => Math.max(most, place[axis]), 0));
    this.box = [-70, -50, width + 140, height + 90];
    this.zoom = 1;
    this.followPointer();
    new ResizeObserver(() => this.frameView()).observe(this.root);
    // To measure the view lays the page out, which is quick while the map is empty.
    this.frameView();
    this.root.append(this.loops, svg("g", {}, this.lines), svg("g", {}, this.dots), svg("g", {}, this.names));
  }

  /** @returns {number} the size of a pixel on the map */
  get pixel() { return Math.max(this.box[2] / this.root.clientWidth, this.box[3] / this.root.clientHeight); }

  frameView() {
    this.root.setAttribute("viewBox", this.box.join(" "));
    this.root.style.setProperty("--pixel", `${this.pixel}px`);
    this.thinNames();
  }

  // Hides each name that would cover another, and all of them while the map is crowded.
  thinNames() {
    const { pixel } = this, crowded = this.dots.length / this.zoom ** 2 > mostLabels, [left, top, width, height] = this.box;
    /** @type {number[][]} */
    const shown = [];
    this.places.forEach(([x, y], router) => {
      const half = (3.4 * this.story.routers[router].length + 1) * pixel;
      const fits = !crowded && Math.abs(x - left - width / 2) < 2 * width && Math.abs(y - top - height / 2) < 2 * height &&
        shown.every(([ox, oy, other]) => Math.abs(x - ox) > half + other || Math.abs(y - oy) > 13 * pixel);
      if (fits) shown.push([x, y, half]);
      this.names[router].toggleAttribute("data-hidden", !fits);
    });
  }

  followPointer() {
    this.root.addEventListener("wheel", (/** @type {WheelEvent} */ event) => {
      const zoom = Math.min(Math.max(this.zoom * Math.exp(-event.deltaY / 400), 1), 200), share = this.zoom / zoom;
      if (share === 1) return;
      event.preventDefault();
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.root.getScreenCTM().inverse());
      const [x, y, width, height] = this.box;
      this.box = [at.x + (x - at.x) * share, at.y + (y - at.y) * share, width * share, height * share];
      this.zoom = zoom;
      this.frameView();
    }, { passive: false });
    this.root.addEventListener("pointermove", (/** @type {PointerEvent} */ event) => {
      if (event.buttons !== 1) return;
      this.box[0] -= event.movementX * this.pixel;
      this.box[1] -= event.movementY * this.pixel;
      this.frameView();
    });
  }

  // A network that never fills a link still gets the whole range of colours.
  rescale() {
    const { highest } = this.story;
    this.scale = highest > 0 && highest < 0.85 ? highest : 1;
    const percent = (/** @type {number} */ limit) => `${Number((100 * limit * this.scale).toPrecision(3))}%`;
    const keys = heatLimits.map((limit, i) => html("span", { class: `heat${i}` }, [`to ${percent(limit)}`]));
    if (this.scale === 1) keys.push(html("span", { class: "heat5" }, ["overloaded"]));
    byID("legend").replaceChildren(...keys, html("span", { class: "down" }, ["down"]));
  }

  /** @param {number} chosen @param {number} mover routers, or -1 */
  show(chosen, mover) {
    /** @param {Element} element @param {string} kind */
    const mark = (element, kind) => { if ((element.getAttribute("class") ?? "") !== kind) element.setAttribute("class", kind); };
    this.lines.forEach((half, link) => {
      const value = this.story.utilization(link);
      mark(half, value < 0 ? "down" : `heat${heatLimits.findLastIndex(limit => value > limit * this.scale) + 1}`);
    });
    this.dots.forEach((dot, router) => {
      mark(dot, router === chosen ? "chosen" : router === mover ? "mover" : "");
      mark(this.names[router], router === chosen ? "chosen" : "");
    });
    this.loops.replaceChildren(...(this.story.frame?.loops ?? []).map(loop =>
      svg("polygon", { class: "loop", points: loop.map(router => this.places[router].join()).join(" ") })));
  }
}

/** @param {Story} story @param {number} link */
function utilizationOf(story, link) {
  return story.utilization(link) < 0 ? "down" : utilizationText(story.utilization(link));
}
