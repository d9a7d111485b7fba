
// The faults of the run, in words.

/** @param {Story} story @param {(frame: number) => void} seek */
function showFaults({ frames, result }, seek) {
  const most = 500, faults = [];
  for (let i = 0; i < frames.length; i++) if (frames[i].kind === "fault" || frames[i].kind === "heal") faults.push(i);
  // To draw the table anew would lose a click on it while the run is live.
  const drawn = `${faults.length} ${Boolean(result)}`, root = byID("faults");
  if (faults.length === 0 || root.dataset.drawn === drawn) return;
  [root.dataset.drawn, root.parentNode.hidden] = [drawn, false];
  const recoveries = [...result?.recoveries ?? []];
  const rows = faults.slice(0, most).map(i => {
    const { time, text } = frames[i], opened = recoveries.findIndex(recovery => recovery.time === time);
    return [`${time.toFixed(3)} s`, text, opened < 0 ? "" : recoveryText(recoveries.splice(opened, 1)[0]), showButton(i, seek)];
  });
  root.replaceChildren(table(["Time", "What happened", rows.some(row => row[2]) ? "What followed" : "", ""], rows, [0]),
    faults.length > most ? html("p", { class: "aside" }, [`The first ${most} of ${whole(faults.length)}; events.jsonl has them all.`]) : "");
}

/** @param {{reconverged: number | null, worst_peak: number, moves: number}} recovery */
function recoveryText({ reconverged, worst_peak: worst, moves }) {
  const settled = reconverged === null ? "Never reconverged" : `Reconverged in ${reconverged.toFixed(3)} s`;
  return `${settled}; worst peak ${utilizationText(worst)}; ${counted(moves, "move")}`;
}
