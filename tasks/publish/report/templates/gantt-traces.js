// The marks of the diagram chart. A cell is one unit's share of a movement, on row `y`.

const LABEL_SIZE = 10;

const fitting = (labels, pixels) => labels.find((label) => textWidth(label, LABEL_SIZE) <= pixels - 2) ?? "";

// The fullest label that fits the bar. Where order matters, it starts with the unit's place in a coupled train.
function barLabel(m, unit, pixels) {
  const [names, codes] = [`${m.from.name} – ${m.to.name}`, `${m.from.code}–${m.to.code}`];
  const train = trainName(m);
  const position = m.ordered && m.units.length > 1 ? `${m.units.indexOf(unit) + 1}: ` : "";
  const placed = (...labels) => labels.map((label) => position + label);
  const byTrain = placed(`${train}  ${names}`, `${train}  ${codes}`, `${train} →${m.to.code}`, train);
  return fitting([...byTrain, train, ...placed(names, codes, `→${m.to.code}`, m.to.code), position.trim()], pixels);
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
  const labels = cells.map(({ m, unit, y, bright }) => {
    const [from, to] = [Math.max(m.departs, view.range[0]), Math.min(m.arrives, view.range[1])];
    const ink = bright ? routeStyle(m.route).ink : "#777";
    return { x: (from + to) / 2, y, ink, text: barLabel(m, unit, (to - from) * pixelsPerSecond) };
  }).filter(({ text }) => text);
  return {
    mode: "text", hoverinfo: "skip",
    x: labels.map(({ x }) => x), y: labels.map(({ y }) => y), text: labels.map(({ text }) => plain(text)),
    textfont: { size: LABEL_SIZE, color: labels.map(({ ink }) => ink) },
  };
}

// Couplings sit just before the bar and decouplings just after it, clear of its label.
function operations(cells, time, symbol, color, offset = -0.3) {
  const opacity = cells.map(({ bright }) => (bright ? 1 : 0.25));
  return {
    mode: "markers", hoverinfo: "skip", x: cells.map(({ m }) => time(m)), y: cells.map(({ y }) => y + offset),
    marker: { symbol, color, opacity, size: 8, line: { color: "#000", width: 1 } },
  };
}

// A unit's visits to a yard, and its services in the night after.
function stays(unit) {
  const visits = yardVisits(unit).map(([{ to, arrives }, { departs }]) => ({
    from: arrives, until: departs, color: "#e6e0f5", labels: [to.name, to.code],
    words: [`${unit.id} in the yard`, `${to.name}, ${clock(arrives)} to ${clock(departs)}`],
  }));
  return [...visits, ...unit.services.map(({ service, place, start_s, end_s }) => ({
    from: start_s, until: end_s, color: "#cfe8d6", labels: [`${service} at ${place}`, service, service[0]],
    words: [`${unit.id}: ${service}`, `${place}, ${clock(start_s)} to ${clock(end_s)}`],
  }))];
}

function stayTraces(rows, pixelsPerSecond) {
  const cells = rows.flatMap(({ unit }, y) => (unit ? stays(unit) : [])
    .map((stay) => ({ ...stay, y, from: Math.max(stay.from, view.range[0]), until: Math.min(stay.until, view.range[1]) })))
    .filter(({ from, until }) => from < until);
  const y = cells.map((cell) => cell.y);
  return [
    {
      type: "bar", orientation: "h", hoverinfo: "none", width: 0.55, y, marker: { color: cells.map(({ color }) => color) },
      base: cells.map(({ from }) => from), x: cells.map(({ from, until }) => until - from), customdata: cells.map(({ words }) => ({ words })),
    },
    {
      mode: "text", hoverinfo: "skip", textfont: { size: LABEL_SIZE }, y, x: cells.map(({ from, until }) => (from + until) / 2),
      text: cells.map(({ labels, from, until }) => plain(fitting(labels, (until - from) * pixelsPerSecond))),
    },
  ];
}

function ganttTraces(rows, { outlined, bright }, pixelsPerSecond) {
  const cells = rows.flatMap(({ unit }, y) => (unit?.steps ?? [])
    .filter((m) => m.arrives >= view.range[0] && m.departs <= view.range[1])
    .map((m) => ({ m, unit, y, outlined: outlined(m), bright: bright(m, unit) })));
  const worked = cells.filter(({ m }) => isTrip(m));
  const aside = 2 / pixelsPerSecond;
  return [
    tripBars(worked),
    emptyBars(cells.filter(({ m }) => !isTrip(m))),
    barLabels(worked, pixelsPerSecond),
    operations(worked.filter(({ m }) => m.couplings), (m) => m.departs - aside, "triangle-up", "#000"),
    operations(worked.filter(({ m }) => m.decouplings), (m) => m.arrives + aside, "triangle-down", "#fff"),
    ...[
      operations(cells.filter(({ m, unit }) => unit.shunted.includes(m)), (m) => m.departs - 3 * aside, "diamond", "#D55E00", 0.2),
      operations(worked.filter(({ m }) => m.short), (m) => (m.departs + m.arrives) / 2, "x", "#D55E00", -0.36),
      ...stayTraces(rows, pixelsPerSecond),
    ].filter(({ x }) => x.length),
  ];
}
