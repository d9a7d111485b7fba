
// The details beside the map: of the whole network, or of one router.

class BusiestPanel {
  /** @param {Story} story @param {NetworkMap} map */
  constructor(story, map) {
    this.story = story;
    this.map = map;
    byID("subject").textContent = "Busiest links";
  }

  show() {
    const { story, map } = this, most = 20;
    const busiest = story.links.map((_, link) => link).filter(link => story.utilization(link) >= 0).sort((a, b) => story.units[b] - story.units[a]).slice(0, most);
    byID("router").replaceChildren(table(["Link", "Utilization", ""], busiest.map(link => [
      pathText(story, story.links[link]), utilizationOf(story, link),
      html("div", { class: `gauge ${map.heatOf(link)}` }, [html("div", { style: `width: ${100 * story.utilization(link) / (map.highest || 1)}%` })]),
    ]), [1]));
    traceRows(map, busiest.map(link => story.links[link]));
  }
}

class LSPPanel {
  /** @param {Story} story @param {NetworkMap} map */
  constructor(story, map) {
    this.story = story;
    this.map = map;
  }

  show() {
    const { story } = this, most = 100, up = story.lspsUp(), shown = up.slice(-most);
    byID("subject").textContent = `${counted(up.length, "LSP")} up${up.length > most ? `; the last ${most}` : ""}`;
    byID("router").replaceChildren(up.length === 0 ? html("p", {}, ["Nothing is reserved at this moment."]) : table(["LSP", story.unit || "Bandwidth", "Path"],
      shown.map(({ id, bandwidth, path }) => [html("span", { style: "white-space: nowrap" }, [String(id)]), amountText(bandwidth), html("span", { class: "path" }, [pathText(story, path)])]), [0, 1]));
    traceRows(this.map, shown.map(lsp => lsp.path));
  }
}

/** Pointing at a row of the details shows its path on the map. @param {NetworkMap} map @param {number[][]} paths */
function traceRows(map, paths) {
  byID("router").querySelectorAll("tbody tr").forEach((/** @type {HTMLElement} */ row, /** @type {number} */ i) => {
    row.tabIndex = 0;
    for (const type of ["pointerenter", "focus"]) row.addEventListener(type, () => map.trace(paths[i]));
    for (const type of ["pointerleave", "blur"]) row.addEventListener(type, () => map.trace());
  });
}

/** @param {Story} story @param {number[]} path */
const pathText = (story, path) => path.map(router => story.routers[router]).join(" → ");

// RouterPanel keeps its buttons from frame to frame, or a click would be lost while the run plays.
class RouterPanel {
  /** @param {Story} story @param {number} router @param {(action: Action) => void} act */
  constructor(story, router, act) {
    this.story = story;
    this.router = router;
    byID("subject").textContent = story.routers[router];
    this.overrides = html("div", { id: "overrides" });
    this.splits = html("div", { id: "splits" });
    this.shownSplits = "";
    this.cells = story.out[router].map(link => ({ link, cell: html("span") }));
    const acts = story.live && !story.result, actions = !acts ? [] :
      [button("Pause for 5 s", () => act({ do: "pause", router })), button("Double its traffic for 10 s", () => act({ do: "surge", router }))];
    const links = this.cells.map(({ link, cell }) => [story.routers[story.links[link][1]], cell,
      ...acts ? [html("span", {}, [button("Fail", () => act({ do: "link-down", link })), button("Mend", () => act({ do: "link-up", link }))])] : []]);
    byID("router").replaceChildren(html("div", {}, actions), this.overrides, table(["Link to", "Utilization", ...acts ? [""] : []], links, [1]), this.splits);
  }

  show() {
    const { story } = this, entries = story.tableOf(this.router), overrides = [...entries.overrides].sort((a, b) => a[0] - b[0]);
    for (const { link, cell } of this.cells) cell.textContent = utilizationOf(story, link);
    this.overrides.replaceChildren(overrides.length === 0 ? html("p", {}, ["No overrides at this moment."]) :
      table(["Override toward", "Next hop", "Shortest path's"], overrides.map(([destination, pair]) =>
        [story.routers[destination], ...pair.map(entry => entryOf(story, entry))])));
    const splits = [...entries.splits].flatMap((entry, destination) =>
      entry < 0 || entries.overrides.has(destination) ? [] : [[destination, entry]]);
    // There may be one for nearly every destination, and they seldom change.
    if (splits.join() === this.shownSplits) return;
    this.shownSplits = splits.join();
    this.splits.replaceChildren(splits.length === 0 ? "" : table(["Equal-cost split toward", "Next hops"],
      splits.map(([destination, entry]) => [story.routers[destination], entryOf(story, entry)])));
  }
}

/** @param {Story} story @param {number} entry @returns {Node | string} its next hop, or each with its share */
function entryOf(story, entry) {
  const shares = story.sharesOf(entry);
  if (shares.length < 2) return story.routers[entry] ?? "none";
  return html("div", { class: "shares" }, shares.map(({ hop, share }) =>
    html("span", {}, [html("b", {}, [`${Math.round(1000 * share) / 10}%`]), ` to ${story.routers[hop]}`])));
}
