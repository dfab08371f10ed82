// The smaller charts: units through the day, seats against demand, and the search.

const countAxis = (text, range) =>
  ({ title: { text }, range, fixedrange: true, zeroline: false, gridcolor: "#e3e7ec", ...(range[1] - range[0] < 8 && { dtick: 1 }) });

// Counts of units or cars by type, stacked through the day. All the series share their times.
function drawStack(id, series, top, notes, noun = "units", layout = {}) {
  const traces = series.map(({ type, times, counts }) => ({
    x: times, y: counts, name: plain(type), stackgroup: "units", mode: "lines", line: { shape: "hv", width: 0 }, ...typeFill(type),
  }));
  $(id).onpointermove = (event) => {
    const time = timeUnder(id, event);
    if (series.length && time >= DAY[0] && time < DAY[1]) showTooltip(stackWords(series, time, noun.slice(0, -1)), event);
    else hideTooltip();
  };
  $(id).onpointerleave = hideTooltip;
  return draw(id, traces, {
    hovermode: false, dragmode: false, showlegend: true,
    annotations: notes.map(({ annotation }) => annotation), shapes: notes.map(({ shape }) => shape),
    xaxis: { ...timeAxis(DAY, $(id).clientWidth - 72), fixedrange: true },
    yaxis: countAxis(noun, [0, top * 1.12 + 0.3]),
    ...layout,
  });
}

// Plotly's own hovering takes the nearest change, which may be one that is still to come.
function timeUnder(id, { clientX }) {
  const plot = $(id).querySelector(".nsewdrag")?.getBoundingClientRect();
  return plot ? timeScale(DAY, plot.left, plot.width).timeAt(clientX) : NaN;
}

// The counts that hold at a time, and for how long they do.
function stackWords(series, time, noun) {
  const { times } = series[0];
  const at = times.findLastIndex((start) => start <= time);
  const differs = (i) => series.some(({ counts }) => counts[i] !== counts[at]);
  const from = times[times.findLastIndex((_, i) => i < at && differs(i)) + 1];
  const until = times.find((_, i) => i > at && differs(i)) ?? DAY[1];
  return [
    `${clock(from)} to ${clock(until)}: ${counted(totalsOf(series)[at], noun)}`,
    ...series.map(({ type, counts }) => `${type}: ${counted(counts[at], noun)}`),
  ];
}

const DASHED = { color: INK, width: 1.5, dash: "dash" };

// A note for drawStack: a line across the chart, with its name.
const level = (y, text) => ({
  shape: { type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: DASHED },
  annotation: { xref: "paper", x: 1, y, yanchor: "bottom", text, showarrow: false },
});

function drawInService() {
  const { peak } = today;
  const fleet = data.run.units;
  const changes = movements.flatMap((m) => [{ time: m.departs, units: m.units, sign: 1 }, { time: m.arrives, units: m.units, sign: -1 }]);
  const series = countsThroughDay(changes.sort((a, b) => a.time - b.time)).filter(({ type }) => units.some((unit) => unit.type === type));
  const atPeak = peak && {
    shape: { type: "line", x0: peak.at_s, x1: peak.at_s, y0: 0, y1: fleet, line: { ...DASHED, dash: "dot" } },
    annotation: { x: peak.at_s, y: fleet, yanchor: "bottom", text: `peak: ${figure(peak.moving)} moving`, showarrow: false },
  };
  return drawStack("in-service", series, fleet, [level(fleet, `fleet: ${figure(fleet)}`), atPeak].filter(Boolean));
}

function drawSeats() {
  if (!$("seat-load")) return;
  const top = 1.05 * trips.reduce((most, { seats, demand }) => Math.max(most, seats, demand), 1);
  const symbols = ["circle", "diamond", "square", "triangle-up", "cross"];
  const colours = ["#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7"];
  const traces = [...new Set(trips.map((trip) => trip.units.length))].sort((a, b) => a - b).map((size, i) => {
    const some = trips.filter((trip) => trip.units.length === size);
    return {
      mode: "markers", name: counted(size, "unit"), hoverinfo: "none", customdata: some.map(({ index }) => index),
      x: some.map(({ demand }) => demand), y: some.map(({ seats }) => seats),
      marker: { size: 6, opacity: 0.55, symbol: symbols[i % symbols.length], color: colours[i % colours.length] },
    };
  });
  const full = { mode: "lines", name: "every seat taken", hoverinfo: "skip", x: [0, top], y: [0, top], line: { color: INK, width: 1, dash: "dash" } };
  return draw("seat-load", [...traces, full], { xaxis: countAxis("demand", [0, top]), yaxis: countAxis("seats", [0, top]) });
}

function drawConvergence() {
  if (!$("convergence")) return;
  const { run } = data;
  const seconds = Math.max(run.search_seconds, data.convergence.at(-1)?.seconds ?? 0);
  const points = [...data.convergence, { ...run, seconds }];
  const x = points.map((point) => point.seconds);
  const best = { x, mode: points.length > 1 ? "lines" : "markers", name: "best plan", line: { shape: "hv", color: "#0072B2" } };
  const bound = { mode: "lines", name: "lower bound", line: { shape: "hv", color: "#D55E00", dash: "dash" } };
  const traces = [
    { ...best, y: points.map((point) => point.units) },
    points.length > 1 ? { ...bound, x, y: points.map((point) => point.units_bound) } : { ...bound, x: [0, seconds], y: [run.units_bound, run.units_bound] },
    { ...best, y: points.map((point) => point.empty_runs), yaxis: "y2", showlegend: false },
    { ...bound, x: [run.seconds_to_fleet, seconds], y: [run.empty_runs_bound, run.empty_runs_bound], yaxis: "y2", showlegend: false },
  ];
  const axis = (text, some, domain) => {
    const values = some.flatMap(({ y }) => y);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const room = 0.6 + 0.06 * (high - low);
    return { ...countAxis(text, [low - room, high + room]), domain };
  };
  return draw("convergence", traces, {
    xaxis: { title: { text: "seconds of search" }, rangemode: "tozero", anchor: "y2", fixedrange: true, zeroline: false },
    yaxis: axis("units", traces.slice(0, 2), [0.54, 1]),
    yaxis2: axis("empty runs", traces.slice(2), [0, 0.46]),
  });
}
