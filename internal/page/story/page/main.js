
// The slider and the choices, which drive everything else.

class Player {
  /** @param {Story} story */
  constructor(story) {
    this.story = story;
    this.map = new NetworkMap(story, router => this.chooseRouter(router));
    this.chart = new PeakChart(story, frame => this.jump(frame));
    /** @type {RouterPanel | undefined} */
    this.panel = undefined;
    this.playing = false;
    // Frames that the clock has earned and that are not shown yet.
    this.credit = 0;
    fill(byID("choice"), {}, ["click one on the map", ...story.routers].map((name, i) => html("option", { value: i - 1 }, [name])));
    byID("choice").addEventListener("change", () => this.chooseRouter(Number(byID("choice").value)));
    byID("slider").addEventListener("input", () => this.jump(Number(byID("slider").value)));
    byID("axis").addEventListener("change", () => { this.chart.draw(); this.chart.show(); });
    byID("finish")?.addEventListener("click", () => this.act({ do: "finish" }));
    byID("play").addEventListener("click", () => {
      if (!this.playing && story.result && story.at === story.frames.length - 1) this.seek(0);
      this.play(!this.playing);
    });
    const tick = 40;
    setInterval(() => this.advance(tick / 1000), tick);
  }

  // Draws what depends on the whole story.
  refresh() {
    const { story } = this;
    byID("slider").max = Math.max(story.frames.length - 1, 0);
    this.map.rescale();
    this.chart.draw();
    showSummary(story);
    showVerdict(story, frame => this.jump(frame));
    showMessages(story);
    if (story.result && story.live) {
      byID("finish").remove();
      this.chooseRouter(this.panel?.router ?? -1);
    }
    this.seek(Math.max(story.at, 0));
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
    byID("now").textContent = !frame ? "Routers are finding their neighbours." :
      `${frame.time.toFixed(4)} s · peak ${utilizationText(frame.peak)} · ${counted(frame.moves, "move")} · ${frame.text}`;
    this.map.show(this.panel?.router ?? -1, frame?.kind === "move" ? story.grants[grant]?.router : -1);
    this.chart.show();
    this.panel?.show();
    drawGrants(story, grant, index => this.chooseGrant(index));
    drawDiagram(story, story.grants[grant]);
  }

  /** @param {number} index */
  chooseGrant(index) {
    const grant = this.story.grants[index], move = this.story.frames.findIndex(frame => frame.grant === grant.id);
    this.play(false);
    this.seek(move < 0 ? this.story.frameAt(grant.granted) : move, index);
  }

  /** @param {number} router or -1 */
  chooseRouter(router) {
    byID("choice").value = router;
    byID("router").replaceChildren();
    this.panel = router < 0 ? undefined : new RouterPanel(this.story, router, action => this.act(action));
    this.seek(this.story.at);
  }
}

async function openStory() {
  const story = new Story(...unpack(await inflate(byID("data").textContent))), player = new Player(story);
  // Faults leave long waits between bursts of moves.
  if (story.live || story.frames.some(frame => frame.kind === "fault")) byID("axis").value = "event";
  player.refresh();
  if (story.live) {
    player.play(true);
    followRun(story, () => player.refresh());
  } else {
    const breach = story.violations[0], loop = story.frames.findIndex(frame => frame.loops && frame.time === breach?.time);
    player.seek(loop >= 0 ? loop : story.frames.length - 1);
  }
}

openStory().catch(error => {
  byID("summary").textContent = `This browser cannot open the run: ${error}`;
  console.error(error);
});
