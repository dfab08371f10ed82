// The marks of the diagram chart. A cell is one unit's share of a movement, on row `y`.

const LABEL_SIZE = 10;

// The fullest label that fits the bar.
function barLabel(m, pixels) {
  const [names, codes] = [`${m.from.name} – ${m.to.name}`, `${m.from.code}–${m.to.code}`];
  const labels = [`${m.trip}  ${names}`, `${m.trip}  ${codes}`, names, codes, `→${m.to.code}`, m.to.code];
  return labels.find((label) => textWidth(label, LABEL_SIZE) <= pixels - 2) ?? "";
}

function bars(cells, width, marker) {
  return {
    type: "bar", orientation: "h", hoverinfo: "none", width,
    y: cells.map(({ y }) => y),
    base: cells.map(({ m }) => m.departs),
    x: cells.map(({ m }) => m.arrives - m.departs),
    customdata: cells.map(({ m }) => m.index),
    marker: { opacity: cells.map(({ bright }) => (bright ? 1 : 0.25)), ...marker },
  };
}

function tripBars(cells) {
  return bars(cells, 0.68, {
    color: cells.map(({ m }) => routeStyle(m.route).fill),
    line: { color: "#000", width: cells.map(({ m, outlined }) => (outlined ? 3 : routeStyle(m.route).edged ? 1.2 : 0)) },
  });
}

function emptyBars(cells) {
  const pattern = { shape: "/", size: 4, solidity: 0.3, fgcolor: "#000", bgcolor: "#fff" };
  return bars(cells, 0.3, { color: "#fff", pattern, line: { color: "#000", width: cells.map((c) => (c.outlined ? 3 : 1)) } });
}

// Labels are a trace of their own: Plotly measures each label of a bar in the page, which takes seconds.
function barLabels(cells, pixelsPerSecond) {
  const labels = cells.map(({ m, y, bright }) => {
    const [from, to] = [Math.max(m.departs, view.range[0]), Math.min(m.arrives, view.range[1])];
    const ink = bright ? routeStyle(m.route).ink : "#777";
    return { x: (from + to) / 2, y, ink, text: barLabel(m, (to - from) * pixelsPerSecond) };
  }).filter(({ text }) => text);
  return {
    mode: "text", hoverinfo: "skip",
    x: labels.map(({ x }) => x), y: labels.map(({ y }) => y), text: labels.map(({ text }) => plain(text)),
    textfont: { size: LABEL_SIZE, color: labels.map(({ ink }) => ink) },
  };
}

// Couplings sit just before the bar and decouplings just after it, clear of its label.
function operations(cells, time, symbol, color) {
  const opacity = cells.map(({ bright }) => (bright ? 1 : 0.25));
  return {
    mode: "markers", hoverinfo: "skip", x: cells.map(({ m }) => time(m)), y: cells.map(({ y }) => y - 0.3),
    marker: { symbol, color, opacity, size: 8, line: { color: "#000", width: 1 } },
  };
}

function ganttTraces(rows, { outlined, bright }, pixelsPerSecond) {
  const cells = rows.flatMap(({ unit }, y) => (unit?.steps ?? [])
    .filter((m) => m.arrives >= view.range[0] && m.departs <= view.range[1])
    .map((m) => ({ m, y, outlined: outlined(m), bright: bright(m, unit) })));
  const worked = cells.filter(({ m }) => isTrip(m));
  const aside = 2 / pixelsPerSecond;
  return [
    tripBars(worked),
    emptyBars(cells.filter(({ m }) => !isTrip(m))),
    barLabels(worked, pixelsPerSecond),
    operations(worked.filter(({ m }) => m.couplings), (m) => m.departs - aside, "triangle-up", "#000"),
    operations(worked.filter(({ m }) => m.decouplings), (m) => m.arrives + aside, "triangle-down", "#fff"),
  ];
}
