
// The slider and the choices, which drive everything else.

class Player {
  /** @param {Story} story */
  constructor(story) {
    this.story = story;
    this.chart = new PeakChart(story, frame => this.jump(frame));
    this.map = new NetworkMap(story, router => this.chooseRouter(router), link => this.act({ do: story.utilization(link) < 0 ? "link-up" : "link-down", link }));
    // The chosen router, or -1.
    this.router = -1;
    this.panel = this.newPanel();
    this.playing = false;
    // Frames that the clock has earned and that are not shown yet.
    this.credit = 0;
    fill(byID("choice"), {}, ["Choose a router", ...story.routers].map((name, i) => html("option", { value: i - 1 }, [name])));
    byID("choice").addEventListener("change", () => this.chooseRouter(Number(byID("choice").value)));
    byID("slider").addEventListener("input", () => this.jump(Number(byID("slider").value)));
    const targets = { back: () => story.at - 1, forth: () => story.at + 1, first: () => 0, fullest: () => story.fullest, last: () => story.frames.length - 1 };
    for (const [id, target] of Object.entries(targets)) {
      byID(id)?.addEventListener("click", () => {
        this.jump(Math.max(target(), 0));
        if (id === "last" && !story.result) this.play(true);
      });
    }
    byID("finish")?.addEventListener("click", () => this.act({ do: "finish" }));
    byID("play").addEventListener("click", () => {
      if (!this.playing && story.result && story.at === story.frames.length - 1) this.seek(0);
      this.play(!this.playing);
    });
    const tick = 40;
    setInterval(() => this.advance(tick / 1000), tick);
  }

  newPanel() {
    const { story, map, router } = this;
    if (router >= 0) return new RouterPanel(story, router, action => this.act(action));
    return story.hasLSPs ? new LSPPanel(story, map) : new BusiestPanel(story, map);
  }

  /** Draws what depends on the whole story. @param {number} frame the one to show */
  refresh(frame) {
    const { story } = this;
    byID("slider").max = Math.max(story.frames.length - 1, 0);
    byID("granting").hidden = story.grants.length === 0;
    this.map.rescale();
    this.chart.draw();
    showSummary(story);
    showResult(story);
    showFaults(story, at => this.jump(at));
    showVerdict(story, at => this.jump(at));
    showMessages(story);
    if (story.result && story.live) {
      for (const control of [byID("finish"), byID("hint"), this.map.switches?.root]) control?.remove();
      this.panel = this.newPanel();
    }
    this.seek(Math.max(frame, 0));
  }

  /** An action reaches the run as it is now, so the page goes there and plays what follows. @param {Action} action */
  act(action) {
    this.seek(this.story.frames.length - 1);
    this.play(true);
    send(action);
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    byID("play").textContent = playing ? "Pause" : "Play";
  }

  /** @param {number} seconds */
  advance(seconds) {
    const { story } = this;
    if (!this.playing) return;
    if (story.at >= story.frames.length - 1) return this.play(!story.result);
    this.credit += seconds * Number(byID("speed").value);
    if (this.credit >= 1) this.seek(story.at + Math.floor(this.credit));
    this.credit %= 1;
  }

  /** @param {number} frame */
  jump(frame) {
    this.play(false);
    this.seek(frame);
  }

  /** @param {number} to @param {number} [grant] the one to draw */
  seek(to, grant) {
    const { story } = this;
    story.seek(to);
    const { frame } = story;
    grant ??= currentGrant(story);
    byID("slider").value = story.at;
    byID("slider").style.setProperty("--played", `${100 * story.at / Math.max(story.frames.length - 1, 1)}%`);
    byID("now").replaceChildren(...!frame ? ["Routers are finding their neighbours."] : [
      html("span", { class: "moment" }, [`${frame.time.toFixed(4)} s · peak ${utilizationText(frame.peak)} · ${counted(frame.moves, "move")} · `]),
      ...isDetour(frame) ? [html("mark", {}, ["Detour"]), " "] : [], story.tell(frame)]);
    this.map.show(this.router, frame?.kind === "move" ? story.grants[grant]?.router : -1);
    this.chart.show();
    this.panel.show();
    drawGrants(story, grant, index => this.chooseGrant(index));
    drawDiagram(story, story.grants[grant]);
  }

  /** @param {number} index */
  chooseGrant(index) {
    const grant = this.story.grants[index], move = this.story.frames.findIndex(frame => frame.grant === index);
    this.play(false);
    this.seek(move < 0 ? this.story.frameAt(grant.granted) : move, index);
  }

  /** @param {number} router or -1 */
  chooseRouter(router) {
    byID("choice").value = router;
    this.router = router;
    this.panel = this.newPanel();
    this.seek(this.story.at);
  }
}

/** @param {Story} story @returns {number} the frame that says most: a loop that broke a promise, the fullest reservations, or the end */
function openingFrame({ violations: [breach], frames, hasLSPs, fullest }) {
  const loop = breach ? frames.findIndex(frame => frame.loops && frame.time === breach.time) : -1;
  return loop >= 0 ? loop : hasLSPs ? fullest : frames.length - 1;
}

async function openStory() {
  const story = new Story(...unpack(await inflate(byID("data").textContent))), player = new Player(story);
  player.refresh(story.live ? 0 : openingFrame(story));
  if (story.live) {
    player.play(true);
    followRun(story, () => player.refresh(story.at));
  }
}

openStory().catch(error => {
  byID("summary").textContent = `This browser cannot open the run: ${error}`;
  console.error(error);
});
