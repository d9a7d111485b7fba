
// The messages, by type and by router.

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
