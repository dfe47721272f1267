// Finds jobs by name, family or the user's own columns, whatever the case and accents.

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

class Search {
  constructor(chart) {
    Object.assign(this, { chart, plan: chart.plan, rows: [], position: -1 });
    const box = byId("search");
    box.oninput = () => this.find(folded(box.value.trim()));
    box.onkeydown = (event) => event.key === "Enter" && this.step(event.shiftKey ? -1 : 1);
    byId("next").onclick = () => this.step(1);
    byId("previous").onclick = () => this.step(-1);
  }

  /** A job of exactly that name comes first, then the others by their start. */
  find(query) {
    const { plan, chart } = this;
    this.names ??= plan.names.map(folded);
    this.texts ??= this.names.map((name, row) =>
      [name, ...plan.texts.map(([, cells]) => folded(cells[row]))].join("\n"),
    );
    const matches = query ? Uint8Array.from(this.texts, (text) => text.includes(query)) : null;
    const exact = (row) => this.names[row] === query;
    this.rows = matches ? [...matches.keys()].filter((row) => matches[row]) : [];
    this.rows.sort((a, b) => exact(b) - exact(a) || plan.starts[a] - plan.starts[b]);
    this.position = -1;
    const count = this.rows.length;
    const leftOut = query && plan.unscheduled.filter((name) => folded(name).includes(query)).length;
    const found = count === 1 ? "1 job" : count ? `${numberText(count)} jobs` : "No job";
    const unscheduled = leftOut ? ` on the chart, ${numberText(leftOut)} unscheduled` : "";
    byId("matches").value = query && found + unscheduled;
    byId("next").hidden = byId("previous").hidden = count < 2;
    chart.update({ matches });
    chart.choose(null);
    showTooltip();
    if (count === 1) chart.goTo(this.rows[0]);
  }

  step(direction) {
    const count = this.rows.length;
    if (!count) return;
    this.position = (Math.max(this.position + direction, -1) + count) % count;
    byId("matches").value = `${numberText(this.position + 1)} of ${numberText(count)}`;
    this.chart.goTo(this.rows[this.position]);
  }
}

new Search(chart);
