
// The promises, and what broke them.

/** @param {Story} story @param {(frame: number) => void} seek */
function showVerdict(story, seek) {
  const { result, violations, frames, routers } = story, parts = [], mostLoops = 20;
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
        [`${frames[i].time.toFixed(4)} s`, [...loop, loop[0]].map(router => routers[router]).join(" → "), showButton(i, seek)])));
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
