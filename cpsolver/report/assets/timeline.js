// Keeps the Gantt chart and the resources on one span of time. Only the rows and charts in view are drawn.

const ZOOM = 1.6, DEEPEST_ZOOM = 1e4, LEAST_WIDTH = 200, SPARE_ROWS = 15;
const PADDING = { left: 46, right: 22, top: 6, bottom: 6 };

const byId = (id) => document.getElementById(id);
const dataOf = (element) => JSON.parse(element.firstElementChild.textContent);
const embed = async (figure, spec) =>
  (await vegaEmbed(figure, spec, { mode: "vega-lite", renderer: "svg", actions: false })).view;

class Timeline {
  constructor() {
    const { shared, rows, rowHeight } = dataOf(byId("shared"));
    Object.assign(this, { shared, rowHeight, views: new Map(), inView: new Set(), work: Promise.resolve() });
    this.whole = this.span = shared.params[0].value;
    this.gantt = byId("gantt");
    byId("timeline").style.setProperty("--row", `${rowHeight}px`);
    this.outline = new Outline(rows, () => {
      this.drawn = null;
      byId("all-rows").style.height = `${Math.max(this.outline?.listed.length ?? 0, 1) * rowHeight}px`;
      this.redrawSoon();
    });
    this.outline.list();
    this.addControls();
  }

  get width() {
    return Math.max(byId("ruler").clientWidth - PADDING.left - PADDING.right, LEAST_WIDTH);
  }

  // The charts that are not folded away are drawn at once, so that they can be printed.
  async start() {
    const watcher = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) this.inView[isIntersecting ? "add" : "delete"](target);
      this.redrawSoon();
    }, { rootMargin: "200px" });
    for (const figure of document.querySelectorAll("#timeline figure")) {
      watcher.observe(figure);
      if (!figure.closest("details")) await this.redraw([figure]);
      if (!figure.closest("details")) await new Promise((resume) => setTimeout(resume));
    }
  }

  async viewOf(figure) {
    if (!this.views.has(figure)) {
      const edges = { ruler: { top: 22, bottom: 0 }, bars: { top: 0, bottom: 0 } }[figure.id];
      const own = { width: this.width, autosize: "none", padding: { ...PADDING, ...edges } };
      const datasets = { ...this.shared.datasets, rows: [] };
      this.views.set(figure, await embed(figure, { ...dataOf(figure), ...this.shared, datasets, ...own }));
    }
    return this.views.get(figure);
  }

  // One after the other, since a view must finish each run before the next.
  redraw(figures) {
    return (this.work = this.work.then(async () => {
      for (const figure of figures) {
        const view = await this.viewOf(figure);
        const fresh = figure.id === "bars" && this.fill(view);
        if (fresh || view.signal("span") !== this.span || view.width() !== this.width) {
          await view.signal("span", this.span).width(this.width).runAsync();
        }
      }
    }));
  }

  redrawSoon() {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(async () => {
      await this.work;
      this.scheduled = false;
      this.redraw([byId("bars"), ...this.inView]);
    });
  }

  // The first of the listed rows that is scrolled into view, and the one after the last.
  get seen() {
    const { scrollTop, clientHeight } = this.gantt, { length } = this.outline.listed;
    const end = Math.min(Math.ceil((scrollTop + clientHeight) / this.rowHeight), length);
    return this.printing ? [0, length] : [Math.floor(scrollTop / this.rowHeight), end];
  }

  // Gives the chart and the table other rows, unless they have those in view. Says whether it did.
  fill(view) {
    const { listed, marked } = this.outline, [from, to] = this.seen;
    if (this.drawn && this.drawn[0] <= from && to <= this.drawn[1]) return false;
    const [first, end] = (this.drawn = [Math.max(from - SPARE_ROWS, 0), Math.min(to + SPARE_ROWS, listed.length)]);
    const rows = listed.slice(first, end), places = new Map(rows.map((row, place) => [row.key, place]));
    places.delete(undefined);
    view.data("rows", rows.map(({ parent, ...row }, place) => ({ ...row, row: place, next_row: places.get(row.next) })));
    view.height(Math.max(rows.length, 1) * this.rowHeight);
    const focused = byId("labels").contains(document.activeElement);
    byId("labels").replaceChildren(...rows.map((row) => this.outline.label(row)));
    if (focused && marked) document.querySelector(".marked button")?.focus({ preventScroll: true });
    byId("window").style.top = `${first * this.rowHeight}px`;
    return true;
  }

  show(from, length) {
    from = Math.max(this.whole[0], Math.min(from, this.whole[1] - length));
    this.span = [from, from + length];
    this.redrawSoon();
  }

  // `anchor` is the share of the width at which time stands still.
  zoom(factor, anchor = 0.5) {
    const old = this.span[1] - this.span[0], most = this.whole[1] - this.whole[0];
    const length = Math.max(most / DEEPEST_ZOOM, Math.min(old / factor, most));
    this.show(this.span[0] + anchor * (old - length), length);
  }

  move(share) {
    const length = this.span[1] - this.span[0];
    this.show(this.span[0] + share * length, length);
  }

  centre(time) {
    const length = this.span[1] - this.span[0];
    this.show(time - length / 2, length);
  }

  // Of a long chart only some rows are in view, so those come to the middle.
  zoomOnRows(factor) {
    const rows = this.outline.listed.slice(...this.seen), starts = rows.map((row) => row.start).sort((a, b) => a - b);
    this.zoom(factor);
    if (rows.length && rows.length < this.outline.listed.length) this.centre(starts[starts.length >> 1]);
  }

  reveal(id) {
    const place = this.outline.reveal(id);
    if (place < 0) return;
    this.gantt.scrollTop = place * this.rowHeight - this.gantt.clientHeight / 2;
    this.centre(this.outline.marked.start);
    byId("timeline").scrollIntoView();
  }

  addControls() {
    const timeline = byId("timeline"), clicks = {
      "zoom-in": () => this.zoomOnRows(ZOOM),
      "zoom-out": () => this.zoomOnRows(1 / ZOOM),
      "earlier": () => this.move(-0.4),
      "later": () => this.move(0.4),
      "whole": () => this.zoom(0),
    };
    for (const [id, action] of Object.entries(clicks)) byId(id).onclick = action;
    document.addEventListener("click", ({ target }) => {
      if (target.matches("td.id")) this.reveal(target.textContent);
      if (!target.matches(".panel button")) return;
      this.outline.onlyResource(target.textContent);
      timeline.scrollIntoView();
    });
    timeline.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const x = event.clientX - byId("ruler").getBoundingClientRect().left - PADDING.left;
      this.zoom(ZOOM ** Math.max(-1, Math.min(-event.deltaY / 100, 1)), Math.max(0, Math.min(x / this.width, 1)));
    }, { passive: false });
    timeline.addEventListener("pointermove", (event) => {
      if (event.buttons === 1 && event.target.closest("figure")) this.move(-event.movementX / this.width);
    });
    this.gantt.addEventListener("scroll", () => this.redrawSoon());
    addEventListener("resize", () => this.redrawSoon());
    for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
      addEventListener(event, () => {
        Object.assign(this, { printing, drawn: null });
        this.redraw([...this.views.keys()]);
      });
    }
  }
}
