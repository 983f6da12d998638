// The sortable table. All bars are sorted, and one page of them is shown.
const PAGE = 100;
const PRINTED = 500;
const table = { column: 0, ascending: true, page: 0, rows: PAGE };
const columns = [
  ["bar", (bar) => data.numbers[bar], String],
  ["node 1", (bar) => data.bars[bar][0] + 1, String],
  ["node 2", (bar) => data.bars[bar][1] + 1, String],
  data.sections && ["mark", (bar) => Number(data.marks[bar].slice(1)), (value) => `M${value}`],
  data.sections && ["section", (bar) => data.sections[bar], String],
  data.materials && ["material", (bar) => data.materials[bar], String],
  ["length", (bar) => data.lengths[bar], number],
  ["area", (bar) => data.factors.area * data.areas[bar], number],
  ["force", (bar, k) => data.forces[bar][k], number],
  ["stress", (bar, k) => (data.factors.stress * data.forces[bar][k]) / data.areas[bar], number],
  data.utilisation && ["utilisation", (bar, k) => data.utilisation[bar][k], (value) => value.toFixed(3)],
  data.buckling && ["buckling", (bar, k, shown) => (shown < 0 ? largest(data.buckling[bar]) : data.buckling[bar][k]), number],
  ["governing case", (bar) => data.cases[data.governing[bar]], String],
].filter(Boolean);

function drawTable(shown) {
  const value = (bar, column) => columns[column][1](bar, caseOf(bar, shown), shown);
  const keys = data.bars.map((_, bar) => value(bar, table.column));
  const order = keys.map((_, bar) => bar).sort((a, b) => ((keys[a] > keys[b]) - (keys[a] < keys[b])) * (table.ascending ? 1 : -1));
  const first = table.page * table.rows, last = Math.min(first + table.rows, order.length);
  const body = document.querySelector("#bars tbody");
  body.replaceChildren();
  for (const bar of order.slice(first, last)) {
    const row = body.insertRow();
    columns.forEach(([, , format], column) => (row.insertCell().textContent = format(value(bar, column))));
  }
  document.querySelectorAll("#bars th").forEach((head, column) =>
    head.setAttribute("aria-sort", column !== table.column ? "none" : table.ascending ? "ascending" : "descending"));
  document.getElementById("page").textContent = `${first + 1} to ${last} of ${order.length}`;
  document.getElementById("previous").disabled = first === 0;
  document.getElementById("next").disabled = last === order.length;
}
