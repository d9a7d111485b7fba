
// The result, with which the page leads.

/** @typedef {{name: string, value: string, remark: string, kind?: string}} Tile */

/** @param {number} share */
const percentText = share => `${(100 * share).toFixed(share > 0 && share < 0.01 ? 2 : 1)}%`;

/** @param {number[]} values */
const meanOf = values => values.reduce((sum, value) => sum + value, 0) / values.length;

/** @param {number[]} values */
const maxOf = values => values.reduce((most, value) => Math.max(most, value), 0);

/** @param {number} before @param {number} after */
function changeText(before, after) {
  if (utilizationText(before) === utilizationText(after) || before === 0) return "no change";
  return `${percentText(Math.abs(after / before - 1))} ${after < before ? "lower" : "higher"}`;
}

/** @param {Story} story */
function showResult(story) {
  const tiles = [...story.hasLSPs ? lspTiles(story) : story.result?.steps ? seriesTiles(story) : peakTiles(story), movesTile(story), messagesTile(story), verdictTile(story)];
  byID("result").replaceChildren(...tiles.map(({ name, value, remark, kind = "" }) =>
    html("div", { class: kind }, [html("dt", {}, [name]), html("dd", { class: "value" }, [value]), html("dd", { class: "remark" }, [remark])])));
}

/** Both peaks are of the last network and traffic, or a failure would set unlike things side by side. @param {Story} story @returns {Tile[]} */
function peakTiles({ result, frames, bound }) {
  const last = frames.at(-1), before = result?.utilization.shortest_path ?? last?.shortest ?? 0, after = result?.utilization.final ?? last?.peak ?? 0;
  const initial = result?.utilization.initial ?? frames[0]?.shortest ?? 0, lost = result?.undelivered.demands ?? 0, cutOff = result?.unroutable.demands ?? 0;
  const shortest = utilizationText(initial) === utilizationText(before) ? "on shortest paths, where 1 is a full link" :
    `shortest paths ${result ? "at the end" : "now"}; ${utilizationText(initial)} at first`;
  const missing = lost > 0 ? `, but ${counted(lost, "demand")} undelivered` : cutOff > 0 ? `; ${counted(cutOff, "demand")} cut off` : "";
  const gap = after >= bound * (1 - 1e-6) ? `the peak is ${percentText(Math.max(after / bound - 1, 0))} above it` : "for a routing that delivers everything";
  return [
    { name: "Peak before", value: last ? utilizationText(before) : "–", remark: shortest },
    { name: result ? "Peak after" : "Peak now", value: last ? utilizationText(after) : "–", remark: changeText(before, after) + missing, kind: "lead" },
    { name: "Lower bound", value: bound > 0 ? utilizationText(bound) : "–", remark: bound > 0 ? gap : result ? "not computed" : "known once the network is at rest" },
  ];
}

/** @param {Story} story @returns {Tile[]} */
function seriesTiles({ result: { steps, series } }) {
  const [shortest, peaks] = ["shortest_path", "utilization"].map(field => steps.map((/** @type {any} */ step) => step[field]));
  const after = series?.mean_peak ?? meanOf(peaks);
  return [
    { name: "Mean peak before", value: utilizationText(meanOf(shortest)), remark: `on shortest paths, over ${counted(steps.length, "step")}` },
    { name: "Mean peak after", value: utilizationText(after), remark: `${changeText(meanOf(shortest), after)}, ${series ? "weighted by time" : "at the steps' ends"}`, kind: "lead" },
    { name: "Worst step", value: utilizationText(maxOf(peaks)), remark: `${utilizationText(maxOf(shortest))} on shortest paths` },
  ];
}

/** @param {Story} story @returns {Tile[]} */
function lspTiles(story) {
  const { requested, blocked, requested_bandwidth: asked, blocked_bandwidth: refused, peak } = story.result?.lsps ?? story.blockingSoFar();
  return [
    { name: "Requests blocked", value: percentText(blocked / (requested || 1)), remark: `${whole(blocked)} of ${counted(requested, "request")}`, kind: "lead" },
    { name: "Bandwidth blocked", value: percentText(refused / (asked || 1)), remark: `${amountText(refused)} of ${amountText(asked)} ${story.unit}` },
    { name: "Highest peak", value: utilizationText(peak), remark: "of the whole run; 1 is a full link" },
  ];
}

/** @param {Story} story @returns {Tile} */
function movesTile({ result, frames, hasLSPs }) {
  const moves = result?.moves ?? frames.at(-1)?.moves ?? 0, detours = frames.reduce((count, frame) => count + Number(isDetour(frame)), 0), remarks = [];
  if (hasLSPs && result?.lsps.rerouted > 0) remarks.push(`${counted(result.lsps.rerouted, "reroute")} of an LSP`);
  if (result?.steps) remarks.push(`${(moves / result.steps.length).toFixed(2)} a step`);
  if (result?.grants.probes > 0) remarks.push(`from ${counted(result.grants.probes, "probe")}`);
  if (detours > 0 || remarks.length === 0) remarks.push(detours > 0 ? `with ${counted(detours, "detour")}` : "with no detours");
  return { name: "Moves", value: whole(moves), remark: remarks.join(", ") };
}

/** @param {Story} story @returns {Tile} */
function messagesTile({ messages }) {
  const { count, bytes } = messages?.control ?? { count: 0, bytes: 0 };
  const [size, unit] = bytes < 1e6 ? [1e3, "kB"] : bytes < 1e9 ? [1e6, "MB"] : [1e9, "GB"];
  return { name: "Control messages", value: whole(count), remark: `${(bytes / size).toFixed(1)} ${unit}` };
}

/** @type {Record<string, string>} */
const outcomes = { converged: "converged", "move-limit": "hit the move limit", timeout: "timed out", interrupted: "interrupted" };

/** @param {Story} story @returns {Tile} */
function verdictTile({ result, violations }) {
  const name = "Verdict", broken = [...new Set(violations.map(violation => violation.promise))].sort();
  if (broken.length > 0) return { name, value: "Broken", remark: `promise${broken.length > 1 ? "s" : ""} ${broken.join(", ")}; see below`, kind: "broken" };
  if (!result) return { name, value: "Running", remark: "no promise broken so far" };
  const ending = `${outcomes[result.outcome]} after ${Number(result.seconds.toPrecision(3))} s`;
  if (result.gap) return { name, value: "Unchecked", remark: "the log has a gap", kind: "doubtful" };
  if (result.outcome === "timeout" || result.outcome === "interrupted") return { name, value: "Unfinished", remark: ending, kind: "doubtful" };
  const kept = result.promises.filter((/** @type {any} */ promise) => promise.verdict === "kept").length;
  return { name, value: "Passed", remark: `${counted(kept, "promise")} kept; ${ending}`, kind: "kept" };
}

/** Says what was run. @param {Story} story */
function showSummary({ result, routers, links }) {
  const size = `${counted(routers.length, "router")}, ${counted(links.length, "directed link")}`;
  if (!result) return void (byID("summary").textContent = `${size} · live`);
  const { algorithm, admission, token, transport, paths, seed, search } = result.settings, parts = [size, search ? `search ${search}` : `algorithm ${algorithm}`];
  if (result.lsps) parts.push(`admission ${admission}`);
  if (paths > 1) parts.push(`up to ${paths} next hops, ${whole(result.splits)} split at the end`);
  byID("summary").textContent = [...parts, `token ${token}`, `transport ${transport}`, ...seed === undefined ? [] : [`seed ${seed}`]].join(" · ");
  byID("notes").replaceChildren(...result.notes.length === 0 ? [] :
    [html("strong", {}, ["Notes on this run"]), html("ul", { class: "aside" }, result.notes.map((/** @type {string} */ note) => html("li", {}, [note])))]);
}
