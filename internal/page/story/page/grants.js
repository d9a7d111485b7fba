
// The timeline of grants, and the messages of one of them.

/** @param {Story} story @returns {number} the index of the grant of the move on show, or else of the last one before it */
function currentGrant({ grants, frame }) {
  if (!frame) return -1;
  const moved = frame.grant ? grants.findIndex(grant => grant.id === frame.grant) : -1;
  return moved >= 0 ? moved : Math.min(Math.max(grants.findLastIndex(grant => grant.granted <= frame.time), 0), grants.length - 1);
}

/**
 * A page of the timeline ends at a lull too, or the wait for a fault would leave its bars too thin to see.
 * @param {Grant[]} grants @param {number} chosen @returns {number[]} where the chosen grant's page begins and ends
 */
function pageOf(grants, chosen) {
  const perPage = 60, lull = 0.25;
  let first = 0, busyUntil = 0;
  for (const [i, grant] of grants.entries()) {
    if (i - first === perPage || i > first && grant.granted > busyUntil + lull) {
      if (i > chosen) return [first, i];
      [first, busyUntil] = [i, 0];
    }
    busyUntil = Math.max(busyUntil, grant.retired || Infinity);
  }
  return [first, grants.length];
}

/** @param {Story} story @param {number} chosen @param {(grant: number) => void} choose */
function drawGrants(story, chosen, choose) {
  const [left, right, top, bottom] = [24, 576, 6, 280];
  const [first, past] = pageOf(story.grants, chosen), shown = story.grants.slice(first, past);
  if (shown.length === 0) return byID("grants").replaceChildren(label(300, 40, "No grants"));
  const end = (/** @type {Grant} */ grant) => grant.retired || Math.max(story.frames[story.frames.length - 1].time, grant.granted);
  const from = shown[0].granted, to = Math.max(...shown.map(end), from + 1e-3);
  const x = (/** @type {number} */ time) => left + (right - left) * (time - from) / (to - from);
  /** @type {number[]} when each lane is free again */
  const free = [];
  const lanes = shown.map(grant => {
    const vacant = free.findIndex(time => time <= grant.granted), lane = vacant < 0 ? free.length : vacant;
    free[lane] = end(grant);
    return lane;
  });
  const height = Math.min((bottom - top) / free.length, 28);
  const bars = shown.map((grant, i) => {
    const bar = svg("rect", {
      x: x(grant.granted), y: bottom - (lanes[i] + 1) * height, width: Math.max(x(end(grant)) - x(grant.granted), 2), height: 0.8 * height,
      class: first + i === chosen ? "chosen" : grant.doubted ? "doubted" : "",
    }, [svg("title", {}, [`${story.routers[grant.router]} toward ${story.routers[grant.destination]}: ${grant.outcome || "open"}`])]);
    bar.addEventListener("click", () => choose(first + i));
    return bar;
  });
  byID("grants").replaceChildren(
    ...ticks(from, to).flatMap(time => [line(x(time), top, x(time), bottom, "grid"), label(x(time), bottom + 16, brief(time))]),
    label(300, bottom + 34, `seconds; grants ${whole(first + 1)} to ${whole(first + shown.length)} of ${whole(story.grants.length)}`), ...bars);
}

/** @param {Grant} grant @returns {{from: number, to: number, text: string, time: number}[]} between the diagram's columns */
function stepsOf(grant) {
  const [store, coordinator, router, oldHop, newHop] = [0, 1, 2, 3, 4];
  /** @param {number} from @param {number} to @param {string} text */
  const step = (from, to, text, time = 0) => ({ from, to, text, time });
  const steps = [
    step(coordinator, router, "call"), step(router, coordinator, "bid"),
    step(coordinator, store, "record", grant.closed), step(coordinator, router, "grant", grant.granted),
  ];
  const doubt = step(coordinator, coordinator, "lease ends: in doubt", grant.doubted);
  const doubtFirst = grant.doubted > 0 && !(grant.applied > 0 && grant.applied <= grant.doubted);
  if (doubtFirst) steps.push(doubt);
  if (grant.applied) steps.push(step(router, router, grant.to < 0 ? "moves the LSP" : "changes its entry", grant.applied));
  if (grant.from >= 0) steps.push(step(router, oldHop, "lower rate"));
  if (grant.to >= 0) steps.push(step(router, newHop, "higher rate"));
  if (grant.doubted && !doubtFirst) steps.push(doubt);
  if (grant.outcome === "applied" || grant.outcome === "refused") steps.push(step(router, coordinator, "release"));
  if (grant.retired) steps.push(step(coordinator, coordinator, `retires: ${grant.outcome}`, grant.retired));
  return steps;
}

/** @param {Story} story @param {Grant | undefined} grant */
function drawDiagram({ routers }, grant) {
  byID("reroute").textContent = grant ? `One reroute: ${routers[grant.router]} toward ${routers[grant.destination]}` : "One reroute";
  if (!grant) return byID("diagram").replaceChildren();
  const x = (/** @type {number} */ column) => 100 + 112 * column;
  const names = ["store", "coordinator", routers[grant.router], routers[grant.from], routers[grant.to]];
  const parts = names.flatMap((name, column) => name === undefined ? [] :
    [line(x(column), 22, x(column), 316, "grid"), label(x(column), 14, name.length > 16 ? `${name.slice(0, 15)}…` : name)]);
  stepsOf(grant).forEach(({ from, to, text, time }, row) => {
    const y = 48 + 29 * row, back = from < to ? -7 : 7;
    if (time) parts.push(label(72, y + 4, `${time.toFixed(4)} s`, "end"));
    if (from === to) parts.push(svg("circle", { cx: x(from), cy: y, r: 4, class: "stroke" }), label(x(from) + 9, y + 4, text, "start"));
    else parts.push(svg("path", { class: "stroke", d: `M${x(from)} ${y}H${x(to)}m${back} -4l${-back} 4l${back} 4` }), label((x(from) + x(to)) / 2, y - 5, text));
  });
  byID("diagram").replaceChildren(...parts);
}
