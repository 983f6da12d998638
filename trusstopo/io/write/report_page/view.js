// The truss as Plotly traces. Bars of one colour and width share a trace, which keeps it fluid.
// `shown` is a case's index, or -1 for all cases, where each bar shows its governing one.
const data = JSON.parse(document.getElementById("data").textContent);
const is3d = data.nodes[0].length === 3;
const axes = is3d ? ["x", "y", "z"] : ["x", "y"];
const extents = axes.map((_, k) =>
  data.nodes.reduce(([low, high], p) => [Math.min(low, p[k]), Math.max(high, p[k])], [Infinity, -Infinity]));
const size = Math.max(...extents.map(([low, high]) => high - low));
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const caseOf = (bar, shown) => (shown < 0 ? data.governing[bar] : shown);
const number = (value) => String(Number(value.toPrecision(5)));
const measure = (value, kind) => `${number(value)} ${data.units[kind]}`.trim();
// Plotly reads tags in its labels.
const plain = (text) => text.replace(/[&<>]/g, (c) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[c]);

function trace(points, style) {
  const columns = Object.fromEntries(axes.map((axis, k) => [axis, points.map((p) => (p ? p[k] : null))]));
  return { type: is3d ? "scatter3d" : "scatter", mode: "lines", hoverinfo: "skip", showlegend: false, ...columns, ...style };
}

function barText(bar, shown) {
  const k = caseOf(bar, shown);
  const lines = [`<b>bar ${data.numbers[bar]}</b>`, `area ${measure(data.factors.area * data.areas[bar], "area")}`, `force ${measure(data.forces[bar][k], "force")}`];
  if (data.sections) lines.splice(1, 0, `${data.marks[bar]}: ${plain(data.sections[bar])}`);
  if (data.materials?.[bar]) lines.push(`material ${plain(data.materials[bar])}`);
  if (data.utilisation) lines.push(`utilisation ${data.utilisation[bar][k].toFixed(3)}`);
  if (data.buckling && data.buckling[bar][k] > 0) lines.push(`buckling ${number(data.buckling[bar][k])}`);
  if (data.cases.length > 1) lines.push(`case ${plain(data.cases[k])}`);
  return lines.join("<br>");
}

const SHARE_COLOURS = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#440154"];

// How each view moves the joints, and sorts the bars into named colours.
function viewOf(kind, shown) {
  const plainly = (name, colour) => ({ keys: [[name, colour]], keyOf: () => 0 });
  const moved = ({ moves }) => data.nodes.map((p, n) => p.map((x, k) => x + moves[n][k]));
  if (kind === "utilisation") {
    const keys = SHARE_COLOURS.map((colour, k) => [`to ${(k + 1) / SHARE_COLOURS.length}`, colour]);
    const keyOf = (bar) => Math.min(keys.length, Math.max(0, Math.ceil((data.shares[bar] - 1e-6) * keys.length) - 1));
    return { keys: [...keys, ["over 1", data.overColour]], keyOf, nodes: data.nodes };
  }
  if (kind === "deflection") {
    const k = shown < 0 ? data.cases.length - 1 : shown;
    const name = `${plain(data.cases[k])}, drawn ${data.deflections[k].factor} times`;
    return { ...plainly(name, data.senseColours[0]), nodes: moved(data.deflections[k]) };
  }
  if (kind === "mode") return { ...plainly(plain(data.modeName), data.senseColours[0]), nodes: moved(data.mode) };
  // Over all cases, a bar has the colour of the force that governs it.
  const keyOf = (bar) => data.senses[caseOf(bar, shown)][bar];
  return { keys: data.senseNames.map((name, k) => [name, data.senseColours[k]]), keyOf, nodes: data.nodes };
}

function barTraces(kind, shown) {
  const { keys, keyOf, nodes } = viewOf(kind, shown);
  const groups = new Map();
  const sizes = data.breadths ?? data.areas;
  const thickest = largest(sizes);
  // Plotly hovers on points, so a bar gets points along its length.
  const spacing = Math.max(size / 100, data.lengths.reduce((a, b) => a + b) / 20000);
  data.bars.forEach(([a, b], bar) => {
    const key = keyOf(bar);
    const width = Math.max(data.isDesign ? 2 : 1, Math.round((14 * sizes[bar]) / thickest) / 2) * (is3d ? 1.6 : 1);
    const name = `${key} ${width}`;
    if (!groups.has(name)) groups.set(name, { key, width, points: [], text: [] });
    const { points, text } = groups.get(name);
    const steps = 2 * Math.ceil(data.lengths[bar] / spacing / 2);
    const label = barText(bar, shown);
    for (let step = 0; step <= steps; step++) {
      points.push(nodes[a].map((x, k) => x + ((nodes[b][k] - x) * step) / steps));
      text.push(label);
    }
    points.push(null);
    text.push("");
  });
  const style = (key, width) => ({ legendgroup: `${key}`, line: { color: keys[key][1], width } });
  const bars = [...groups.values()].sort((p, q) => p.width - q.width);
  const used = [...new Set(bars.map((group) => group.key))].sort();
  const unmoved = nodes === data.nodes ? [] : data.bars.flatMap(([a, b]) => [data.nodes[a], data.nodes[b], null]);
  return [
    trace(unmoved, { line: { color: "#ccc", width: 1.5 } }),
    ...bars.map(({ key, width, points, text }) => trace(points, { ...style(key, width), text, hoverinfo: "text" })),
    ...used.map((key) => trace([null], { ...style(key, 4), name: keys[key][0], showlegend: true })),
  ];
}

// Each bar is its form's prism, in the colour of its force. A plane truss stands upright.
const inSpace = ([x, y, z = 0]) => (is3d ? [x, y, z] : [x, -z, y]);

function solidTraces(shown) {
  const meshes = data.senseNames.map((name, k) => ({
    type: "mesh3d", name, color: data.senseColours[k], showlegend: true, flatshading: true, hoverinfo: "text",
    lighting: { ambient: 0.55, diffuse: 0.7, specular: 0, facenormalsepsilon: 0 },
    x: [], y: [], z: [], i: [], j: [], k: [], text: [],
  }));
  for (const { corners, triangles, bars, frames } of data.solids) {
    bars.forEach((bar, n) => {
      const mesh = meshes[data.senses[caseOf(bar, shown)][bar]];
      const start = data.nodes[data.bars[bar][0]];
      const label = barText(bar, shown);
      for (const triangle of triangles) triangle.forEach((corner, k) => mesh["ijk"[k]].push(mesh.x.length + corner));
      for (const corner of corners) {
        const point = [0, 1, 2].map((k) => corner.reduce((sum, c, i) => sum + c * frames[n][i][k], start[k] ?? 0));
        inSpace(point).forEach((x, k) => mesh["xyz"[k]].push(x));
        mesh.text.push(label);
      }
    });
  }
  return meshes.filter((mesh) => mesh.x.length);
}

// Put a plane truss's trace into space, beside its solid bars.
function standing(flat) {
  if (is3d) return flat;
  if (flat.marker) Object.assign(flat.marker, { size: 5, symbol: flat.marker.symbol.map((s) => s.replace("triangle-up", "diamond")) });
  return { ...flat, type: "scatter3d", y: flat.x.map(() => 0), z: flat.y };
}

function springTrace() {
  const points = data.springs.flatMap(([line]) => [...line, null]);
  const text = data.springs.flatMap(([line, words]) => Array(line.length + 1).fill(words));
  return trace(points, { line: { color: "#444", width: is3d ? 3 : 1.5 }, text, hoverinfo: "text", name: "spring", showlegend: true });
}

function supportTrace() {
  const text = data.supports.map(([n, held]) => `node ${n + 1}, fixed in ${held}`);
  const symbol = data.supports.map(([, , pinned]) => (is3d ? "diamond" : "triangle-up") + (pinned ? "" : "-open"));
  const marker = { color: "#444", symbol, size: (is3d ? 0.4 : 1) * (data.supports.length > 30 ? 7 : 13) };
  return trace(data.supports.map(([n]) => data.nodes[n]),
    { mode: "markers", marker, text, hoverinfo: "text", name: "support", showlegend: true });
}

function holdTrace([name, nodes, color, symbol]) {
  const marker = { color, symbol: nodes.map(() => symbol), size: 14, line: { width: 2 } };
  const text = nodes.map((n) => `node ${n + 1}, ${name}`);
  return trace(nodes.map((n) => data.nodes[n]), { mode: "markers", marker, text, hoverinfo: "text", name, showlegend: true });
}

function loadTrace(shown) {
  const loads = data.loads.flatMap((own, k) => (k === shown ? own.map((load) => [...load, k]) : []));
  const most = largest(data.loads.flat().map(([, force]) => Math.hypot(...force)));
  const points = [], text = [];
  for (const [n, force, k] of loads) {
    const magnitude = Math.hypot(...force);
    const length = size * Math.max(0.03, (0.12 * magnitude) / most);
    const along = force.map((f) => f / magnitude);
    const [p, q] = along.map((_, i) => i).sort((i, j) => Math.abs(along[j]) - Math.abs(along[i]));
    const across = along.map((_, i) => (i === p ? -along[q] : i === q ? along[p] : 0));
    const at = (forward, aside) => data.nodes[n].map((x, i) => x + forward * along[i] + aside * across[i]);
    const head = 0.016 * size;
    points.push(at(0, 0), at(length, 0), null, at(length - head, head / 2.5), at(length, 0), at(length - head, -head / 2.5), null);
    text.push(...Array(7).fill(`load (${force.map(number).join(", ")}) at node ${n + 1}<br>case ${plain(data.cases[k])}`));
  }
  return trace(points, { line: { color: "#000", width: is3d ? 4 : 2 }, text, hoverinfo: "text", name: "load", showlegend: true });
}

// The longest side is 1, with room for arrows, so that one camera sees the whole of any truss.
function scene(quiet) {
  const axes = ["x", "y", "z"];
  const ranges = (is3d ? extents : [extents[0], [0, 0], extents[1]]).map(([low, high]) => [low - 0.13 * size, high + 0.13 * size]);
  const sides = ranges.map(([low, high]) => (high - low) / (1.26 * size));
  const distance = 0.9 + 0.55 * Math.hypot(...sides) + 0.25 * sides[2];
  return {
    aspectmode: "manual", aspectratio: Object.fromEntries(axes.map((axis, k) => [axis, sides[k]])),
    ...Object.fromEntries(axes.map((axis, k) => [`${axis}axis`, { ...quiet, range: ranges[k], nticks: 2 + Math.round(5 * sides[k]), title: { text: is3d ? axis : ["x", "", "y"][k] } }])),
    camera: { eye: { x: 0.44 * distance, y: -0.82 * distance, z: 0.36 * distance }, center: { x: 0, y: 0, z: -0.05 } },
  };
}

function drawTruss(kind, shown) {
  const outlines = trace(data.outlines.flatMap((line) => [...line, null]), { line: { color: "#bbb", width: 1 } });
  const loads = ["forces", "solid"].includes(kind) && shown >= 0 ? [loadTrace(shown)] : [];
  const quiet = { zeroline: false, gridcolor: "#f0f0f0", showspikes: false };
  const layout = {
    uirevision: "kept", margin: { l: 40, r: 10, t: 10, b: 30 }, hovermode: "closest",
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" }, hoverlabel: { bgcolor: "#fff", font: { color: "#222" } },
    ...(is3d || kind === "solid"
      ? { scene: scene(quiet) }
      : { dragmode: "pan", xaxis: quiet, yaxis: { ...quiet, scaleanchor: "x" } }),
  };
  const config = { scrollZoom: true, responsive: true, displaylogo: false, showSendToCloud: false };
  const others = [supportTrace(), springTrace(), ...data.holds.map(holdTrace), ...loads];
  const traces = kind === "solid"
    ? [...solidTraces(shown), ...others.map(standing)]
    : [outlines, ...barTraces(kind, shown), ...others];
  return Plotly.react("view", traces, layout, config);
}

function drawConvergence() {
  const stages = [...new Set(data.history.map(([stage]) => stage))];
  const traces = stages.map((name) => ({
    name, mode: "lines+markers", marker: { size: 4 }, x0: 1,
    y: data.history.map(([stage, gap]) => (stage === name ? gap : null)),
  }));
  const layout = {
    margin: { l: 60, r: 10, t: 10, b: 40 }, legend: { orientation: "h", y: 1, yanchor: "bottom" },
    colorway: ["#000000", "#009E73", "#E69F00", "#56B4E9"], xaxis: { title: { text: "iteration" } },
    yaxis: { type: data.isDesign ? "linear" : "log", exponentformat: "e", title: { text: plain(data.historyName) } },
  };
  return Plotly.newPlot("convergence", traces, layout, { responsive: true, displayModeBar: false });
}
