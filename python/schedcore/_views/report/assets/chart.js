// The view of the Gantt chart, and the pointer, wheel and keys that move it.

const LONGEST_CLICK = 4; // in pixels; a longer move is a drag
const options = (titles) => titles.map((title) => element("option", {}, title));

class Chart {
  constructor(plan) {
    Object.assign(this, { plan, canvas: byId("gantt"), lanes: byId("lanes") });
    this.painter = new Painter(this.canvas, plan);
    this.view = {
      from: 0,
      to: plan.horizon,
      grouping: plan.grouping,
      matches: null,
      chosen: null,
      choice: null,
      pointed: null,
    };
    this.offerViews();
    this.offerGroupings();
    this.listenToPointer();
    this.listenToControls();
    this.paint();
  }

  paint(height = this.lanes.clientHeight, scroll = this.lanes.scrollTop) {
    const { view, plan } = this;
    const width = this.lanes.clientWidth;
    const left = Math.round(Math.min(this.labelWidth + 14, 200, width / 4));
    Object.assign(view, { width, height, left, scroll, pixelRatio: devicePixelRatio });
    if (!width || !height) return; // in a hidden tab or cell
    this.canvas.style.height = `${height}px`;
    this.painter.paint(view);
    byId("overview").style.marginLeft = `${left}px`;
    byId("overview").style.visibility = view.to - view.from < plan.horizon ? "visible" : "hidden";
    byId("thumb").style.left = `min(${(100 * view.from) / plan.horizon}%, 100% - 8px)`;
    byId("thumb").style.width = `${(100 * (view.to - view.from)) / plan.horizon}%`;
  }

  /** Many events in one frame cost one painting. */
  update(changes) {
    Object.assign(this.view, changes);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  get span() {
    return this.view.to - this.view.from;
  }

  /** Show `span` of time, with `time` at `share` of the width. */
  show(time, share, span) {
    const { horizon, step } = this.plan;
    span = Math.min(Math.max(span, 4 * step, horizon * 1e-12), horizon);
    const from = Math.max(0, Math.min(time - share * span, horizon - span));
    this.update({ from, to: from + span, pointed: null });
    showTooltip();
  }

  zoom(factor, share = 0.5) {
    this.show(this.view.from + share * this.span, share, this.span / factor);
  }

  /** Light up a job's route and what held it up; with null, nothing. */
  choose(row) {
    const { plan, view } = this;
    this.update({ chosen: row, choice: row === null ? null : choiceOf(plan, row) });
    showChoice(plan, view.choice);
    showLegend(plan, view);
  }

  /** Bring a job into view with its details: with its route, or at a size to read its name. */
  goTo(row) {
    const { plan, view, lanes } = this;
    if (view.laneOf[row] < 0) this.showView("Machines");
    const [start, end] = [plan.starts[row], plan.ends[row]];
    const isNewOrder = plan.orders && !view.choice?.lit[row];
    this.choose(row);
    if (!plan.orders) {
      const share = (end - start) / this.span;
      const readable = share === 0 || (share > 0.05 && share < 0.8);
      this.show((start + end) / 2, 0.4, readable ? this.span : (end - start) * 10);
    } else if (isNewOrder || end < view.from || start > view.to) {
      const { route, chain } = view.choice;
      const first = Math.min(plan.starts[route[0]], chain.at(-1)?.ready ?? Infinity);
      const last = route.reduce((most, step) => Math.max(most, plan.ends[step]), 0);
      this.show((first + last) / 2, 0.45, 1.5 * (last - first));
    }
    const lane = view.laneOf[row];
    this.scrollTo(lane);
    lanes.scrollIntoView({ block: "nearest" });
    requestAnimationFrame(() => {
      const { left, top } = this.canvas.getBoundingClientRect();
      showTooltip(plan, { row }, left + this.painter.x(end), top + this.painter.top(lane));
    });
  }

  /** Where an event is across the times in view, from 0 to 1. */
  shareAt(event) {
    const x = event.clientX - this.canvas.getBoundingClientRect().left;
    return (x - this.view.left) / (this.view.width - this.view.left);
  }

  thingUnder(event) {
    const { plan, view } = this;
    const y = event.clientY - this.canvas.getBoundingClientRect().top - this.painter.axisHeight;
    const [lane, share] = [Math.floor((y + view.scroll) / view.laneHeight), this.shareAt(event)];
    const inside = y >= 0 && share >= 0 && lane < view.lanes.length;
    const slack = (2 * this.span) / view.width;
    return inside ? plan.thingAt(view.lanes[lane], view.from + share * this.span, slack) : null;
  }

  point(event) {
    const { plan, view } = this;
    const thing = this.thingUnder(event);
    const pointed = thing?.row ?? null;
    if (pointed !== view.pointed) this.update({ pointed });
    showTooltip(plan, thing, event.clientX, event.clientY);
  }

  listenToPointer() {
    const { canvas, view } = this;
    let held = null; // the time under the pointer when it went down
    let pressed = null;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      held = view.from + this.shareAt(event) * this.span;
      pressed = event;
      canvas.setPointerCapture(event.pointerId);
      this.point(event);
    };
    canvas.onpointermove = (event) => {
      if (held === null) this.point(event);
      else this.show(held, this.shareAt(event), this.span);
    };
    canvas.onclick = (event) => {
      const moved = Math.hypot(event.clientX - pressed?.clientX, event.clientY - pressed?.clientY);
      if (!(moved > LONGEST_CLICK)) this.choose(this.thingUnder(event)?.row ?? null);
    };
    canvas.onlostpointercapture = () => (held = null);
    canvas.onpointerleave = (event) => {
      if (event.pointerType === "touch") return; // a tap's details stay
      this.update({ pointed: null });
      showTooltip();
    };
    canvas.ondblclick = (event) => this.zoom(3, this.shareAt(event));
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });

    const overview = byId("overview");
    overview.onpointerdown = overview.onpointermove = (event) => {
      if (event.type === "pointerdown") overview.setPointerCapture(event.pointerId);
      if (!overview.hasPointerCapture(event.pointerId)) return;
      const { left, width } = overview.getBoundingClientRect();
      this.show(((event.clientX - left) / width) * this.plan.horizon, 0.5, this.span);
    };
  }

  wheel(event) {
    const share = this.shareAt(event);
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const nothingToZoom = event.deltaY > 0 && this.span >= this.plan.horizon && !event.ctrlKey;
    if (share < 0 || (nothingToZoom && !sideways)) return; // the lanes or the page scroll instead
    event.preventDefault();
    const along = ((event.deltaX || event.deltaY) * pixels) / this.view.width;
    if (sideways) this.show(this.view.from, -along, this.span);
    else this.zoom(Math.exp(-event.deltaY * pixels * (event.ctrlKey ? 0.008 : 0.003)), share);
  }

  listenToControls() {
    const actions = {
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      0: () => this.show(0, 0, Infinity),
      Escape: () => this.choose(null),
      ArrowLeft: () => this.show(this.view.from, 0.2, this.span),
      ArrowRight: () => this.show(this.view.from, -0.2, this.span),
    };
    byId("zoom-in").onclick = actions["+"];
    byId("zoom-out").onclick = actions["-"];
    byId("zoom-all").onclick = actions[0];
    this.canvas.onkeydown = (event) => {
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    };
    this.lanes.onscroll = () => this.update();
    new ResizeObserver(() => this.update()).observe(this.lanes);
    addEventListener("wheel", () => showTooltip(), { passive: true });
    addEventListener("beforeprint", () => this.paint(Math.min(this.fullHeight, 8000), 0));
    addEventListener("afterprint", () => this.update());
    addEventListener("click", ({ target }) => target.dataset.row && this.goTo(Number(target.dataset.row)));
  }

  offerViews() {
    this.views = viewsOf(this.plan);
    byId("view").append(...options(Object.keys(this.views)));
    byId("viewing").hidden = Object.keys(this.views).length < 2;
    byId("view").onchange = () => this.showView(byId("view").value);
    byId("sort").onchange = () => this.arrange();
    this.showView("Machines");
  }

  showView(name) {
    byId("view").value = name;
    byId("sort").replaceChildren(...options(Object.keys(this.views[name].sorts)));
    this.arrange();
  }

  arrange() {
    const { lanes, laneOf } = arranged(this.plan, this.views[byId("view").value], byId("sort").value);
    const count = lanes.length;
    const laneHeight = count <= 4 ? 52 : count <= 12 ? 40 : count <= 24 ? 26 : 20;
    this.labelWidth = this.painter.labelWidth(lanes);
    this.fullHeight = this.painter.axisHeight + count * laneHeight;
    byId("lanes-height").style.height = `${this.fullHeight}px`;
    byId("sorting").hidden = count < 2;
    this.update({ lanes, laneOf, laneHeight });
    showLegend(this.plan, this.view);
    this.scrollTo(laneOf[this.view.chosen] ?? 0);
  }

  scrollTo(lane) {
    const { lanes, view, painter } = this;
    lanes.scrollTop = (lane + 0.5) * view.laneHeight - (lanes.clientHeight - painter.axisHeight) / 2;
  }

  offerGroupings() {
    const { plan, view } = this;
    const select = byId("grouping");
    const titles = [plan.dues ? "Lateness" : "Nothing", ...plan.groupings.map(({ title }) => title)];
    select.append(...options(titles));
    select.selectedIndex = (view.grouping ?? -1) + 1;
    select.onchange = () => {
      this.update({ grouping: select.selectedIndex - 1 });
      showLegend(plan, view);
    };
    byId("colouring").hidden = !plan.groupings.length;
  }
}

const chart = new Chart(new Plan(JSON.parse(byId("plan-data").textContent)));
