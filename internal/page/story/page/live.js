
// The page's side of "run --watch". Addresses are relative, so they carry the secret in the page's own.

/** @typedef {{do: string, router?: number, link?: number}} Action */

/** @param {Action} action */
async function send(action) {
  try {
    const reply = await fetch("act", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(action) });
    byID("notice").textContent = reply.ok ? "" : await reply.text();
  } catch {
    byID("notice").textContent = "The run cannot be reached.";
  }
}

/** @param {Story} story @param {() => void} changed */
async function followRun(story, changed) {
  while (!story.result) {
    await new Promise(resume => setTimeout(resume, 200));
    const frame = Math.max(story.frames.length - 1, 0), open = story.grants.findIndex(grant => !grant.retired);
    const grant = open < 0 ? story.grants.length : open;
    const packed = await fetch(`news?frame=${frame}&grant=${grant}`).then(reply => reply.arrayBuffer()).then(unpack).catch(() => undefined);
    if (!packed) return void (byID("summary").textContent = "The run can no longer be reached.");
    const [news, log] = packed;
    const isNew = news.version !== story.version;
    story.take(news, log, frame, grant);
    // Hellos go on being counted when nothing else happens.
    if (isNew) changed();
    else {
      showResult(story);
      showMessages(story);
    }
  }
}
