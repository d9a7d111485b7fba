
// The parts of the page that are words and tables.

/** @param {Story} story */
function showSummary({ result, routers, links }) {
  const size = `${counted(routers.length, "router")}, ${counted(links.length, "directed link")}`;
  if (!result) return void (byID("summary").textContent = `${size}. The run is live: choose a router to act on it.`);
  const { initial, final, lower_bound: bound } = result.utilization, { algorithm, token, transport, paths } = result.settings;
  const splitting = paths > 1 ? `, with up to ${paths} next hops an entry and ${whole(result.splits)} split at the end` : "";
  const probes = result.grants.probes > 0 ? ` from ${counted(result.grants.probes, "probe")}` : "";
  const verdict = result.violations.length > 0 ? html("span", { class: "broken" }, ["A promise was broken."]) : "";
  byID("summary").replaceChildren(`${size}; ${algorithm}, token ${token}, over ${transport}${splitting}. Peak ${utilizationText(initial)} on shortest paths, `,
    `${utilizationText(final)} after ${counted(result.moves, "move")}${probes}${bound > 0 ? `, lower bound ${utilizationText(bound)}` : ""}. Outcome: ${result.outcome}. `, verdict);
  byID("notes").replaceChildren(...result.notes.map((/** @type {string} */ note) => html("p", { class: "aside" }, [`Note: ${note}.`])));
}

/** @param {Story} story @param {(frame: number) => void} seek */
function showVerdict(story, seek) {
  const { result, violations, frames, routers } = story, parts = [], mostLoops = 20;
  /** @param {number} frame */
  const show = frame => button("Show", () => { seek(frame); scrollTo(0, 0); });
  if (result) {
    parts.push(table(["Promise", "Verdict"], result.promises.map((/** @type {any} */ p) =>
      [`${p.number}. ${p.text}`, html("span", { class: p.verdict === "broken" ? "broken" : "" }, [p.why ? `${p.verdict}: ${p.why}` : p.verdict])])));
  } else if (violations.length === 0) {
    parts.push(html("p", {}, ["No promise is broken so far. A brief loop after a change of topology breaks none."]));
  }
  for (const v of violations) parts.push(html("p", { class: "broken" }, [`Promise ${v.promise}, at ${v.time.toFixed(4)} s: ${v.what}`]));
  const loops = frames.flatMap((frame, i) => (frame.loops ?? [])
    .filter(loop => !frames[i - 1]?.loops?.some(earlier => earlier.join() === loop.join())).map(loop => ({ i, loop })));
  if (loops.length > 0) {
    parts.push(html("p", {}, [`Loops, drawn on the map as a hatched band; one may catch several destinations${loops.length > mostLoops ? ` (the first ${mostLoops})` : ""}:`]),
      table(["Time", "Loop", ""], loops.slice(0, mostLoops).map(({ i, loop }) =>
        [`${frames[i].time.toFixed(4)} s`, [...loop, loop[0]].map(router => routers[router]).join(" → "), show(i)])));
  }
  if (result) {
    parts.push(html("p", {}, [`After changes of topology: ${counted(result.loops.transient, "transient loop")} and ` +
      `${counted(result.black_holes.transient, "transient black hole")}, which break no promise.`]));
    const { by_reroute: byReroute, open } = result.loops;
    if (byReroute > 0) parts.push(html("p", {}, [`Reroutes closed ${counted(byReroute, "loop")}.`]));
    if (open + result.black_holes.open > 0) {
      parts.push(html("p", {}, [`${counted(open, "loop")} and ${counted(result.black_holes.open, "black hole")} had not ended when the run did.`]));
    }
  }
  byID("verdict").replaceChildren(html("div", { class: "scroll" }, parts));
}

// A browser is slow to lay out a table of thousands of rows, so the rest wait to be asked for.
let mostBars = 100;

/** @param {Story} story */
function showMessages(story) {
  const { messages, routers } = story;
  if (!messages) return;
  const scrolled = [...document.querySelectorAll(".bars")].map(list => list.scrollTop);
  /** @param {string} title @param {string} heading @param {[string, {count: number, bytes: number}][]} rows */
  const bars = (title, heading, rows) => {
    rows = rows.filter(([, volume]) => volume.count > 0).sort((a, b) => b[1].count - a[1].count);
    const cells = rows.slice(0, mostBars).map(([name, { count, bytes }]) =>
      [name, whole(count), whole(bytes), html("div", { class: "bar", style: `width: ${100 * count / rows[0][1].count}%` })]);
    const limit = cells.length === rows.length ? [] : [html("span", { class: "aside" }, [`The busiest ${whole(cells.length)} of ${whole(rows.length)}. `]),
      button("Show all", () => { mostBars = Infinity; showMessages(story); })];
    return html("figure", {}, [html("figcaption", {}, [html("strong", {}, [title]), ...limit]), html("div", { class: "bars" }, [table([heading, "Messages", "Bytes", ""], cells, [1, 2])])]);
  };
  const { by_type: byType, by_router: byRouter } = messages;
  byID("messages").replaceChildren(bars("Deliveries by type", "Type", Object.entries(byType)),
    bars("Control messages that each router received", "Router", routers.map((name, i) => [name, byRouter?.[i] ?? { count: 0, bytes: 0 }])));
  scrolled.forEach((top, i) => { document.querySelectorAll(".bars")[i].scrollTop = top; });
}

// RouterPanel keeps its buttons from frame to frame, or a click would be lost while the run plays.
class RouterPanel {
  /** @param {Story} story @param {number} router @param {(action: Action) => void} act */
  constructor(story, router, act) {
    this.story = story;
    this.router = router;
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
