
// The network, with each direction of a link coloured by its utilization.

const heatLimits = [0.3, 0.55, 0.7, 0.85, 1];
const mapSide = 1000;
const mostLabels = 60;

class NetworkMap {
  /** @param {Story} story @param {(router: number) => void} choose @param {(link: number) => void} flip fails or mends it */
  constructor(story, choose, flip) {
    this.story = story;
    this.root = byID("map");
    this.scale = 1;
    this.highest = 0;
    // How far the pointer has moved since it was pressed. A drag ends in a click too.
    this.dragged = 0;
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
    this.route = svg("polyline", { class: "route" });
    this.switches = story.live && !story.result ? new LinkSwitches(story, this.places, flip) : undefined;
    const roomy = Math.min(1, 7 / Math.sqrt(story.routers.length));
    this.dot = Math.max(5 * roomy, 2);
    this.root.style.setProperty("--dot", this.dot);
    this.root.style.setProperty("--pen", Math.max(roomy, 0.4));
    const [width, height] = [0, 1].map(axis => this.places.reduce((most, place) => Math.max(most, place[axis]), 0));
    // The border has room for a name, in pixels, however small the map is.
    const [sides, ends] = [40, 24], unit = Math.max(width / (this.root.clientWidth - 2 * sides), height / (this.root.clientHeight - 2 * ends)) || 1;
    this.box = [-sides * unit, -ends * unit, width + 2 * sides * unit, height + 2 * ends * unit];
    this.zoom = 1;
    this.followPointer();
    new ResizeObserver(() => this.frameView()).observe(this.root);
    // To measure the view lays the page out, which is quick while the map is empty.
    this.frameView();
    this.root.append(this.route, this.loops, svg("g", {}, this.lines), this.switches?.root ?? "", svg("g", {}, this.dots), svg("g", {}, this.names));
  }

  /** @returns {number} the size of a pixel on the map */
  get pixel() { return Math.max(this.box[2] / this.root.clientWidth, this.box[3] / this.root.clientHeight); }

  frameView() {
    this.root.setAttribute("viewBox", this.box.join(" "));
    this.root.style.setProperty("--pixel", `${this.pixel}px`);
    this.placeNames();
  }

  // Puts each name on a side of its router where it covers nothing. It hides one that has none, and all while the map is crowded.
  placeNames() {
    const { pixel, dot } = this, crowded = this.dots.length / this.zoom ** 2 > mostLabels, [left, top, width, height] = this.box;
    const inView = this.places.map(([x, y]) => !crowded && Math.abs(x - left - width / 2) < 2 * width && Math.abs(y - top - height / 2) < 2 * height);
    /** @type {number[][]} boxes, each as its centre, half its width and half its height, in pixels */
    const taken = this.places.filter((_, router) => inView[router]).map(([x, y]) => [x / pixel, y / pixel, dot, dot]);
    const centre = (left + width / 2) / pixel, reach = this.root.clientWidth / 2;
    this.places.forEach(([x, y], router) => {
      const name = this.names[router];
      if (!inView[router]) return void name.toggleAttribute("data-hidden", true);
      const half = textWidth(this.story.routers[router]) / 2 + 1;
      const sides = Object.entries({ above: [0, -dot - 8], below: [0, dot + 8], right: [dot + 2 + half, 0], left: [-dot - 2 - half, 0] })
        .map(([side, [dx, dy]]) => ({ side, box: [x / pixel + dx, y / pixel + dy, half, 6], links: this.linksUnder(router, dx, dy, half) }))
        .sort((a, b) => a.links - b.links)
        .filter(({ box }) => taken.every(([ox, oy, wide, tall]) => Math.abs(box[0] - ox) > half + wide || Math.abs(box[1] - oy) > box[3] + tall));
      const free = sides.find(({ box }) => Math.abs(box[0] - centre) + half < reach) ?? (this.zoom > 1 ? sides[0] : undefined);
      if (free) taken.push(free.box);
      name.dataset.side = free?.side ?? "above";
      name.toggleAttribute("data-hidden", !free);
    });
  }

  /** @param {number} router @param {number} dx @param {number} dy @param {number} half @returns {number} how many of its links a name there would cover */
  linksUnder(router, dx, dy, half) {
    const { story, places } = this, [x, y] = places[router];
    return story.out[router].filter(link => {
      const [toX, toY] = places[story.links[link][1]], angle = Math.atan2(toY - y, toX - x);
      return [10, 15, 22, 32].some(far => Math.abs(far * Math.cos(angle) - dx) < half && Math.abs(far * Math.sin(angle) - dy) < 6);
    }).length;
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
    this.root.addEventListener("pointerdown", () => { this.dragged = 0; });
    this.root.addEventListener("click", (/** @type {MouseEvent} */ event) => { if (this.dragged > 4) event.stopPropagation(); }, { capture: true });
    this.root.addEventListener("pointermove", (/** @type {PointerEvent} */ event) => {
      if (event.buttons !== 1) return;
      this.dragged += Math.hypot(event.movementX, event.movementY);
      this.box[0] -= event.movementX * this.pixel;
      this.box[1] -= event.movementY * this.pixel;
      this.frameView();
    });
  }

  // A network that never fills a link still gets the whole range of colours.
  rescale() {
    const highest = this.highest = this.story.highest;
    this.scale = highest > 0 && highest < 0.85 ? highest : 1;
    const keys = heatLimits.map((limit, i) => html("span", { class: `heat${i}` }, [`≤ ${Number((limit * this.scale).toPrecision(3))}`]));
    if (this.scale === 1) keys.push(html("span", { class: "heat5" }, ["overloaded"]));
    byID("legend").replaceChildren(this.story.hasLSPs ? "Share of capacity in use" : "Utilization", ...keys, html("span", { class: "down" }, ["down"]));
  }

  /** @param {number} link @returns {string} the class that colours it */
  heatOf(link) {
    const value = this.story.utilization(link);
    return value < 0 ? "down" : `heat${heatLimits.findLastIndex(limit => value > limit * this.scale) + 1}`;
  }

  /** @param {number[]} [path] the routers to draw a band through; by default those of the frame's LSP */
  trace(path = this.story.frame?.lsps?.[0].path ?? []) {
    this.route.setAttribute("points", path.map(router => this.places[router].join()).join(" "));
  }

  /** @param {number} chosen @param {number} mover routers, or -1 */
  show(chosen, mover) {
    /** @param {Element} element @param {string} kind */
    const mark = (element, kind) => { if ((element.getAttribute("class") ?? "") !== kind) element.setAttribute("class", kind); };
    this.lines.forEach((half, link) => mark(half, this.heatOf(link)));
    this.switches?.show();
    this.trace();
    this.dots.forEach((dot, router) => {
      mark(dot, router === chosen ? "chosen" : router === mover ? "mover" : "");
      mark(this.names[router], router === chosen ? "chosen" : "");
    });
    this.loops.replaceChildren(...(this.story.frame?.loops ?? []).map(loop =>
      svg("polygon", { class: "loop", points: loop.map(router => this.places[router].join()).join(" ") })));
  }
}

/** @type {OffscreenCanvasRenderingContext2D | undefined} */
let ruler;

/** To ask a name's own element would lay the map out. @param {string} text @returns {number} its width on the map, in pixels */
function textWidth(text) {
  ruler ??= Object.assign(new OffscreenCanvas(1, 1).getContext("2d"), { font: `12px "Liberation Sans", Arial, Helvetica, sans-serif` });
  return ruler.measureText(text).width;
}

/** @param {Story} story @param {number} link */
function utilizationOf(story, link) {
  return story.utilization(link) < 0 ? "down" : utilizationText(story.utilization(link));
}
