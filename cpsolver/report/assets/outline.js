// Which rows of the Gantt chart are listed, after folding and filtering, and the table beside their bars.

const MOST_UNFOLDED = 70;
const KINDS = {
  "Moved": (row) => "old_start" in row,
  "Missing a date": (row) => row.late,
  "Critical": (row) => row.kind.includes("critical"),
  "Unfinished": (row) => row.kind !== "finished",
};

class Outline {
  // `changed` is called whenever `listed` has changed.
  constructor(rows, changed) {
    Object.assign(this, { rows, changed, folded: new Set(), marked: null });
    this.tasks = rows.filter((row) => !row.heading);
    const above = [];
    for (const row of rows) {
      row.parent = above[row.depth - 1];
      above[row.depth] = row;
    }
    for (const id of ["find", "which", "resource", "depth"]) this[id] = document.getElementById(id);
    this.addControls();
    this.fitColumns();
    this.refold();
  }

  addControls() {
    for (const [name, test] of Object.entries(KINDS)) {
      const count = this.tasks.filter(test).length;
      if (count && count < this.tasks.length) this.which.add(new Option(name, name));
    }
    const names = [...new Set(this.tasks.flatMap((row) => row.resources))];
    for (const name of names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
      this.resource.add(new Option(name, name));
    }
    const deepest = this.rows.reduce((most, row) => Math.max(most, row.depth), 0);
    for (let depth = 0; depth <= deepest; depth++) {
      const fits = this.rows.filter((row) => row.depth <= depth).length <= MOST_UNFOLDED;
      this.depth.add(new Option(depth < deepest ? `WBS to level ${depth + 1}` : "WBS unfolded", depth));
      if (fits) this.depth.value = depth;
    }
    this.depth.add(new Option("By start, no WBS", "flat"));
    for (const select of [this.which, this.resource]) select.hidden = select.length < 2;
    this.depth.hidden = !deepest;
    for (const control of [this.find, this.which, this.resource]) control.oninput = () => this.refold();
    this.depth.oninput = () => this.refold(true);
    document.getElementById("labels").onclick = ({ target }) => {
      const row = target.closest(".row")?.row;
      if (!row?.heading) return;
      this.folded.delete(row) || this.folded.add(row);
      this.marked = row;
      this.list();
    };
  }

  // A column is as wide as its longest cell, and one that would be empty is left out.
  fitColumns() {
    const longest = (cell, most) => Math.min(this.rows.reduce((n, row) => Math.max(n, cell(row).length), 0), most);
    const indents = this.rows.reduce((most, row) => Math.max(most, row.depth), 0);
    const widths = [
      longest((row) => this.cells(row)[0], 20),
      Math.max(longest((row) => this.cells(row)[1], 44), 14) + 2 * indents + 2,
      ...[2, 3, 4].map((column) => longest((row) => this.cells(row)[column], 26)),
    ].map((width) => width && Math.max(width, 6) + 2);
    const tracks = widths.map((width, column) => (column === 1 ? "minmax(0, 1fr)" : `${width}ch`));
    const { style } = document.getElementById("timeline");
    style.setProperty("--columns", tracks.join(" "));
    style.setProperty("--narrow-columns", tracks.map((track, n) => (n === 2 || n === 3 ? "0" : track)).join(" "));
    style.setProperty("--wanted", `${widths.reduce((sum, width) => sum + width)}ch`);
  }

  cells(row) {
    const name = row.mode ? `${row.name} (${row.mode})` : row.name;
    return [row.heading || row.id === row.name ? "" : row.id, name, ...row.cells];
  }

  get filtered() {
    return Boolean(this.find.value.trim() || this.which.value || this.resource.value);
  }

  // What a filter finds is unfolded, unless a level of the WBS is asked for.
  refold(asked = false) {
    const depth = this.filtered && !asked ? Infinity : Number(this.depth.value);
    this.folded = new Set(this.rows.filter((row) => row.heading && row.depth >= depth));
    this.marked = null;
    document.getElementById("gantt").scrollTop = 0;
    this.list();
  }

  list() {
    const words = this.find.value.trim().toLowerCase(), kind = KINDS[this.which.value], resource = this.resource.value;
    const named = (row) => row && (`${row.id} ${row.name}`.toLowerCase().includes(words) || named(row.parent));
    const open = (row) => !row.parent || (!this.folded.has(row.parent) && open(row.parent));
    const found = this.tasks.filter(
      (row) => named(row) && (!kind || kind(row)) && (!resource || row.resources.includes(resource)));
    const kept = new Set();
    for (let row of found) for (; row && !kept.has(row); row = row.parent) kept.add(row);
    this.flat = this.depth.value === "flat";
    this.listed = this.flat
      ? found.sort((a, b) => a.start - b.start || a.finish - b.finish)
      : this.rows.filter((row) => kept.has(row) && open(row));
    const count = [...(this.filtered ? [found] : []), this.tasks].map(({ length }) => length.toLocaleString("en"));
    document.getElementById("count").textContent = `${count.join(" of ")} activities`;
    this.changed();
  }

  onlyResource(name) {
    this.resource.value = this.resource.value === name ? "" : name;
    this.refold();
  }

  // Returns the activity's place in the list, which is opened for it.
  reveal(id) {
    const row = this.tasks.find((each) => each.id === id);
    if (!row) return -1;
    this.find.value = this.which.value = this.resource.value = "";
    for (let above = row.parent; above; above = above.parent) this.folded.delete(above);
    this.marked = row;
    this.list();
    return this.listed.indexOf(row);
  }

  label(row) {
    const line = Object.assign(document.createElement("div"), { className: "row", row });
    this.cells(row).forEach((text, column) => {
      const cell = line.appendChild(document.createElement(row.heading && column === 1 ? "button" : "span"));
      cell.textContent = text;
      if (column < 2) cell.title = column && row.heading ? `${row.id} ${row.name}` : text;
    });
    line.children[1].style.marginLeft = `${this.flat ? 0 : 2 * row.depth + (row.depth && !row.heading)}ch`;
    if (row.heading) line.children[1].setAttribute("aria-expanded", !this.folded.has(row));
    line.classList.toggle("heading", Boolean(row.heading));
    line.classList.toggle("marked", row === this.marked);
    line.classList.toggle("late", Boolean(row.late));
    return line;
  }
}
