
// The timeline of grants.

/** @param {Grant} grant @returns {number} when its bar begins */
const startOf = grant => grant.probe?.sent ?? grant.granted;

/** @param {Story} story @returns {number} the index of the grant of the move on show, or else of the last one before it */
function currentGrant({ grants, frame }) {
  if (!frame) return -1;
  return frame.grant >= 0 ? frame.grant : Math.min(Math.max(grants.findLastIndex(grant => grant.granted <= frame.time), 0), grants.length - 1);
}

/**
 * A page of the timeline ends at a lull too, or the wait for a fault would leave its bars too thin to see.
 * @param {Grant[]} grants @param {number} chosen @returns {number[]} where the chosen grant's page begins and ends
 */
function pageOf(grants, chosen) {
  const perPage = 60, lull = 0.25;
  let first = 0, busyUntil = 0;
  for (const [i, grant] of grants.entries()) {
    if (i - first === perPage || i > first && startOf(grant) > busyUntil + lull) {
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
  if (shown.length === 0) return;
  const end = (/** @type {Grant} */ grant) => grant.retired || Math.max(story.frames[story.frames.length - 1].time, grant.granted);
  const from = Math.min(...shown.map(startOf)), to = Math.max(...shown.map(end), from + 1e-3);
  const x = (/** @type {number} */ time) => left + (right - left) * (time - from) / (to - from);
  /** @type {number[]} when each lane is free again */
  const free = [];
  const lanes = shown.map(grant => {
    const vacant = free.findIndex(time => time <= startOf(grant)), lane = vacant < 0 ? free.length : vacant;
    free[lane] = end(grant);
    return lane;
  });
  const height = Math.min((bottom - top) / free.length, 48);
  const bars = shown.map((grant, i) => {
    const bar = svg("rect", {
      x: x(startOf(grant)), y: bottom - (lanes[i] + 1) * height, width: Math.max(x(end(grant)) - x(startOf(grant)), 2), height: 0.8 * height,
      class: first + i === chosen ? "chosen" : grant.doubted ? "doubted" : "",
    }, [svg("title", {}, [`${story.routers[grant.router]} toward ${story.routers[grant.destination]}: ${grant.outcome || "open"}`])]);
    bar.addEventListener("click", () => choose(first + i));
    return bar;
  });
  byID("grants").replaceChildren(
    ...ticks(from, to).flatMap(time => [line(x(time), top, x(time), bottom, "grid"), label(x(time), bottom + 16, brief(time))]),
    label(300, bottom + 34, `seconds; grants ${whole(first + 1)} to ${whole(first + shown.length)} of ${whole(story.grants.length)}`), ...bars);
}
