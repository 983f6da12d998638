// The controls.
const chooser = document.getElementById("case");
const views = document.getElementById("show");
const known = { forces: true, solid: data.solids, utilisation: true, deflection: data.deflections, mode: data.mode };
Object.keys(known).filter((kind) => known[kind]).forEach((kind) => views.add(new Option(kind, kind)));
if (data.startsSolid) views.value = "solid";
const shownCase = () => Number(chooser.value);
if (data.cases.length > 1) chooser.add(new Option("all (each bar's governing case)", -1));
data.cases.forEach((name, k) => chooser.add(new Option(name, k)));

function changeTable(change) {
  Object.assign(table, change);
  drawTable(shownCase());
}

columns.forEach(([name], column) => {
  const head = document.querySelector("#bars thead tr").appendChild(document.createElement("th"));
  head.appendChild(document.createElement("button")).textContent = data.units[name] ? `${name} (${data.units[name]})` : name;
  head.onclick = () => changeTable({ column, page: 0, ascending: column !== table.column || !table.ascending });
});
document.getElementById("previous").onclick = () => changeTable({ page: table.page - 1 });
document.getElementById("next").onclick = () => changeTable({ page: table.page + 1 });
chooser.onchange = () => {
  drawTable(shownCase());
  drawTruss(views.value, shownCase());
  const drag = is3d || views.value === "solid" ? "rotate, right-drag to pan" : "pan";
  document.getElementById("hint").textContent = `Drag to ${drag}, scroll to zoom, and point at a bar for its values.`;
};
views.onchange = chooser.onchange;
// On paper there are no pages to turn, and the chart cannot follow the window.
window.onbeforeprint = () => {
  changeTable({ page: 0, rows: PRINTED });
  document.getElementById("cut").textContent = data.bars.length > PRINTED ? `The first ${PRINTED} bars; bars.csv has all.` : "";
  Plotly.relayout("convergence", { width: 560, height: 220 });
};
window.onafterprint = () => {
  changeTable({ rows: PAGE });
  document.getElementById("cut").textContent = "";
  Plotly.relayout("convergence", { width: null, height: null });
};
chooser.onchange();
drawConvergence();
