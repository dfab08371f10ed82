// The marks of the diagram chart, as SVG. It does without Plotly, which takes longer to load than all else on the page.
// A cell is one unit's share of a movement, `y` pixels down. A `scale` turns times into pixels across.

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

function mark(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const layer = (name, marks) => mark("g", { class: name }, ...marks);
const middleOf = (row) => (row + 0.5) * ROW;
const inView = (from, until) => [Math.max(from, view.range[0]), Math.min(until, view.range[1])];

// `share` is of the row's height, and `about` is what the pointer finds there.
function bar(scale, [from, until], y, share, style, about) {
  const box = { x: scale(from), width: Math.max(scale(until) - scale(from), 1), y: y - (share * ROW) / 2, height: share * ROW };
  return Object.assign(mark("rect", { ...box, ...style }), { about });
}

// `words(pixels)` gives what fits.
function barText(scale, [from, until], y, fill, words) {
  const text = words(scale(until) - scale(from));
  return text ? [mark("text", { x: scale((from + until) / 2), y, fill }, text)] : [];
}

function movementBar({ m, y, bright, outlined }, scale) {
  const { fill, edged } = routeStyle(m.route);
  const [share, paint, edge] = isTrip(m) ? [0.68, fill, edged ? 1.2 : 0] : [0.3, "url(#hatch)", 1];
  const style = { "fill": paint, "stroke-width": outlined ? 3 : edge, "opacity": bright ? 1 : 0.25 };
  return bar(scale, inView(m.departs, m.arrives), y, share, style, { m });
}

// A short train is underlined, so that the mark covers none of its label.
const shortMark = ({ m, y, bright }, scale) =>
  bar(scale, inView(m.departs, m.arrives), y + 0.35 * ROW, 0.2, { fill: "#D55E00", opacity: bright ? 1 : 0.25 }, { m });

const retimedMark = ({ m, y, bright }, scale) =>
  bar(scale, inView(m.departs, m.arrives), y - 0.37 * ROW, 0.14, { fill: "#000", opacity: bright ? 1 : 0.25 }, { m });

const hatch = () => mark("pattern", { id: "hatch", width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
  mark("rect", { width: 4, height: 4, fill: "#fff" }), mark("rect", { width: 1.2, height: 4 }));

// Couplings sit just before the bar and decouplings just after it, clear of its label. `down` is in rows.
const SIGNS = {
  couplings: { path: "m-4.6,2h9.2l-4.6,-6z", fill: "#000", down: -0.3, aside: -2, at: ({ m }) => m.couplings > 0 && m.departs },
  decouplings: { path: "m-4.6,-2h9.2l-4.6,6z", fill: "#fff", down: -0.3, aside: 2, at: ({ m }) => m.decouplings > 0 && m.arrives },
  shunts: { path: "m-5,0l5,-5l5,5l-5,5z", fill: "#D55E00", down: 0.2, aside: -6, at: ({ m, unit }) => unit.shunted.includes(m) && m.departs },
};

function signs(cells, scale, { path, fill, down, aside, at }) {
  return cells.filter((cell) => at(cell) !== false && at(cell) >= view.range[0] && at(cell) <= view.range[1]).map((cell) =>
    mark("path", { d: `M${scale(at(cell)) + aside},${cell.y + down * ROW}${path}`, fill, opacity: cell.bright ? 1 : 0.25 }));
}

// A unit's visits to a yard, its bookings, and its services in the night after.
function stays(unit) {
  const visits = yardVisits(unit).map(([{ to, arrives }, { departs }]) => ({
    from: arrives, until: departs, color: "#e6e0f5", labels: [to.name, to.code],
    words: [`${unit.id} in the yard`, `${to.name}, ${clock(arrives)} to ${clock(departs)}`],
  }));
  const booked = unit.bookings.map((booking) => ({
    from: booking.start_s, until: booking.end_s, color: "#f5e3c0", labels: [`${bookingName(booking)} at ${booking.place}`, booking.booking_id],
    words: [`${unit.id}: booking ${bookingName(booking)}`, `${booking.place}, ${booking.starts} to ${booking.ends}`],
  }));
  return [...visits, ...booked, ...unit.services.map(({ service, place, start_s, end_s }) => ({
    from: start_s, until: end_s, color: "#cfe8d6", labels: [`${service} at ${place}`, service, service[0]],
    words: [`${unit.id}: ${service}`, `${place}, ${clock(start_s)} to ${clock(end_s)}`],
  }))];
}

function ganttMarks(rows, { outlined, bright }, scale) {
  const cells = rows.flatMap(({ unit }, row) => (unit?.steps ?? [])
    .filter((m) => m.arrives >= view.range[0] && m.departs <= view.range[1])
    .map((m) => ({ m, unit, y: middleOf(row), outlined: outlined(m), bright: bright(m, unit) })));
  const stands = rows.flatMap(({ unit }, row) => (unit ? stays(unit) : [])
    .map((stay) => ({ ...stay, y: middleOf(row), span: inView(stay.from, stay.until) })))
    .filter(({ span }) => span[0] < span[1]);
  const tripLabels = cells.filter(({ m }) => isTrip(m)).flatMap(({ m, unit, y, bright }) =>
    barText(scale, inView(m.departs, m.arrives), y, bright ? routeStyle(m.route).ink : "#777", (pixels) => barLabel(m, unit, pixels)));
  const stayLabels = stands.flatMap(({ span, y, labels }) => barText(scale, span, y, INK, (pixels) => fitting(labels, pixels)));
  return [
    hatch(),
    layer("stays", stands.map(({ span, y, color, words }) => bar(scale, span, y, 0.55, { fill: color }, { words }))),
    layer("bars", cells.map((cell) => movementBar(cell, scale))),
    layer("short", cells.filter(({ m }) => m.short > 0).map((cell) => shortMark(cell, scale))),
    layer("retimed", cells.filter(({ m }) => m.retimed).map((cell) => retimedMark(cell, scale))),
    layer("labels", [...tripLabels, ...stayLabels]),
    ...Object.entries(SIGNS).map(([name, sign]) => layer(`signs ${name}`, signs(cells, scale, sign))),
  ];
}

// The lines across and down, each row's name, and a band beside each heading.
function ganttFrame(rows, times, scale, height) {
  const [left, right] = view.range.map(scale);
  const lines = [...times.map((time) => `M${scale(time)},0V${height}`), ...rows.map((_, row) => `M${left},${middleOf(row)}H${right}`)];
  return [
    mark("path", { class: "grid", d: lines.join("") }),
    layer("bands", rows.flatMap(({ heading }, row) => (heading ? [bar(scale, view.range, middleOf(row), 0.6, {})] : []))),
    layer("names", rows.map((each, row) => mark("text", { class: each.heading ? "heading" : "unit", x: left - 7, y: middleOf(row) }, rowName(each)))),
  ];
}
