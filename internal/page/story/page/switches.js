
// On a live map, each link is a button that fails or mends it.

class LinkSwitches {
  /** @param {Story} story @param {number[][]} places @param {(link: number) => void} flip */
  constructor(story, places, flip) {
    this.story = story;
    // A fault takes both directions, so one of them stands for the pair.
    const links = story.links.flatMap(([from, to], link) => from < to || !story.out[to].some(back => story.links[back][1] === from) ? [link] : []);
    this.switches = links.map((link, i) => {
      const [from, to] = story.links[link], title = svg("title");
      const path = svg("path", { class: "switch", d: `M${places[from]}L${places[to]}`, role: "button", tabindex: i === 0 ? 0 : -1 }, [title]);
      path.addEventListener("click", () => flip(link));
      path.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
        const way = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
        if (way) this.focus((i + way + links.length) % links.length);
        else if (event.key === "Enter" || event.key === " ") flip(link);
        else return;
        event.preventDefault();
      });
      return { link, path, title };
    });
    this.root = svg("g", {}, this.switches.map(({ path }) => path));
  }

  /** The links share one stop of the Tab key, since there may be thousands. @param {number} chosen */
  focus(chosen) {
    this.switches.forEach(({ path }, i) => path.setAttribute("tabindex", i === chosen ? "0" : "-1"));
    this.switches[chosen].path.focus();
  }

  show() {
    const { story } = this;
    for (const { link, title } of this.switches) {
      const text = `${story.utilization(link) < 0 ? "Mend" : "Fail"} ${story.links[link].map(router => story.routers[router]).join(" – ")}`;
      if (title.textContent !== text) title.textContent = text;
    }
  }
}
