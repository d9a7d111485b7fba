
// The messages of one grant, as a sequence diagram.

/**
 * A step is an arrow through some columns, or an act within one. One that is alongside shares the row before it.
 * @typedef {{through: number[], text: string, time: number, alongside?: boolean}} Step
 * @typedef {{columns: (string | undefined)[], roles?: string[], steps: Step[]}} Diagram
 */

/** @param {number[]} through @param {string} text @param {number} [time] @returns {Step} */
const step = (through, text, time = 0) => ({ through, text, time });

/** @param {string[]} routers @param {Grant} grant @returns {Diagram} */
function roundDiagram(routers, grant) {
  const [store, coordinator, router, oldHop, newHop] = [0, 1, 2, 3, 4];
  const steps = [
    step([coordinator, router], "call"), step([router, coordinator], "bid"),
    step([coordinator, store], "record", grant.closed), step([coordinator, router], "grant", grant.granted),
  ];
  const doubt = step([coordinator], "lease ends: in doubt", grant.doubted);
  const doubtFirst = grant.doubted > 0 && !(grant.applied > 0 && grant.applied <= grant.doubted);
  if (doubtFirst) steps.push(doubt);
  if (grant.applied) steps.push(step([router], grant.to < 0 ? "moves the LSP" : "changes its entry", grant.applied));
  if (grant.from >= 0) steps.push(step([router, oldHop], "lower rate"));
  if (grant.to >= 0) steps.push(step([router, newHop], "higher rate"));
  if (grant.doubted && !doubtFirst) steps.push(doubt);
  if (grant.outcome === "applied" || grant.outcome === "refused") steps.push(step([router, coordinator], "release"));
  if (grant.retired) steps.push(step([coordinator], `retires: ${grant.outcome}`, grant.retired));
  return { columns: ["store", "coordinator", routers[grant.router], routers[grant.from], routers[grant.to]], steps };
}

/**
 * The prober stands in the middle, with the old path to its left and the new one to its right.
 * @param {string[]} routers @param {Grant} grant @param {Probe} probe @returns {Diagram}
 */
function probeDiagram(routers, grant, probe) {
  const router = 2, columns = [], roles = [];
  [columns[router], roles[router]] = [routers[grant.router], "prober"];
  const sides = [{ name: "old", stops: probe.old, hop: grant.from, way: -1, rate: "lower rate" }, { name: "new", stops: probe.new, hop: grant.to, way: 1, rate: "higher rate" }];
  const [out, back, rates] = /** @type {Step[][]} */ ([[], [], []]);
  for (const { name, stops, hop, way, rate } of sides) {
    // There is room for a path's first stop and its last. A next hop that is no stop of this path still hears of the rate.
    const shown = stops.length > 1 ? [stops[0], stops[stops.length - 1]] : stops.length > 0 ? stops : hop >= 0 ? [hop] : [];
    const through = [router, ...shown.map((_, i) => router + way * (i + 1))];
    shown.forEach((stop, i) => {
      columns[through[i + 1]] = routers[stop];
      roles[through[i + 1]] = stop === grant.destination ? "destination" : stops.length === 0 ? "on both paths" : `${name} path, hop ${i === 0 ? 1 : stops.length}`;
    });
    if (stops.length > 0) {
      out.push(step(through, "probe", probe.sent));
      back.push(step([...through].reverse(), "locked; loads"));
    }
    if (grant.applied && shown.length > 0) rates.push(step(through, stops.length > 0 ? `${rate}; unlock` : rate));
  }
  const together = (/** @type {Step[]} */ steps) => steps.map((each, i) => ({ ...each, alongside: i > 0 }));
  const steps = [step([router], "locks its entry", probe.sent), ...together(out), ...together(back), step([router], "holds the grant", grant.granted)];
  if (grant.applied) steps.push(step([router], "changes its entry", grant.applied), ...together(rates));
  else if (grant.retired) steps.push(step([router], "calls the move off", grant.retired));
  return { columns, roles, steps };
}

/** An ingress router needs no probe to move an LSP of its own. @param {string[]} routers @param {Grant} grant @returns {Diagram} */
function ingressDiagram(routers, grant) {
  const [ingress, egress] = [1, 3], columns = [], roles = [];
  [columns[ingress], roles[ingress], columns[egress], roles[egress]] = [routers[grant.router], "ingress", routers[grant.destination], "egress"];
  const steps = [step([ingress], "grants itself the move", grant.granted)];
  if (grant.applied) {
    steps.push(step([ingress, egress], "set up the new path"), step([egress, ingress], "confirm"),
      step([ingress], "moves the LSP", grant.applied), step([ingress, egress], "tear down the old path"));
  } else if (grant.retired) {
    steps.push(step([ingress], "keeps the old path", grant.retired));
  }
  return { columns, roles, steps };
}

/** @param {Story} story @param {Grant | undefined} grant */
function drawDiagram({ routers, coordinated }, grant) {
  byID("reroute").textContent = grant ? `One reroute: ${routers[grant.router]} toward ${routers[grant.destination]}` : "One reroute";
  if (!grant) return byID("diagram").replaceChildren();
  const { columns, roles, steps } = coordinated ? roundDiagram(routers, grant) : grant.probe ? probeDiagram(routers, grant, grant.probe) : ingressDiagram(routers, grant);
  const x = (/** @type {number} */ column) => 100 + 112 * column, top = roles ? 38 : 22;
  const parts = columns.flatMap((name, column) => name === undefined ? [] : [
    line(x(column), top, x(column), 316, "grid"), label(x(column), 14, name.length > 16 ? `${name.slice(0, 15)}…` : name),
    ...roles ? [label(x(column), 30, roles[column])] : []]);
  let y = top - 3;
  for (const { through, text, time, alongside } of steps) {
    if (!alongside) y += roles ? 42 : 29;
    if (time && !alongside) parts.push(label(72, y + 4, `${time.toFixed(4)} s`, "end"));
    if (through.length === 1) parts.push(svg("circle", { cx: x(through[0]), cy: y, r: 4, class: "stroke" }), label(x(through[0]) + 9, y + 4, text, "start"));
    through.slice(1).forEach((to, i) => {
      const from = through[i], back = from < to ? -7 : 7;
      parts.push(svg("path", { class: "stroke", d: `M${x(from)} ${y}H${x(to)}m${back} -4l${-back} 4l${back} 4` }), label((x(from) + x(to)) / 2, y - 5, text));
    });
  }
  byID("diagram").replaceChildren(...parts);
}
