// The station view. Each event has a row of its own, so that labels never overlap at a busy station.

const EVENT_ROW = 17;
const [ARRIVALS, DEPARTURES] = [0.37, 0.63]; // where the two columns stand, across the chart
const LONGEST_LINE = 24; // rows: the lines of longer stands would run together, so those are put in words
const station = { events: [] };

const hasLine = (link) => link.arrival && link.departure && link.toRow - link.fromRow <= LONGEST_LINE;

function linkLines(links, line) {
  const through = links.filter(hasLine);
  return {
    mode: "lines", hoverinfo: "skip", line,
    x: through.flatMap(() => [ARRIVALS, DEPARTURES, null]),
    y: through.flatMap((link) => [link.fromRow, link.toRow, null]),
  };
}

function eventLabel({ m, arriving, time }, pixels) {
  const name = isTrip(m) ? shortened(trainName(m), 14) : "empty";
  const other = arriving ? m.from : m.to;
  const words = [`${other.name}, ${formation(m)}`, other.name, other.code].map((rest) => `${name} ${arriving ? "from" : "to"} ${rest}`);
  const fitting = words.find((text) => textWidth(`${text}  ${timeOfDay(time)}`, 11) < pixels - 16) ?? name;
  const [text, at] = [isTrip(m) ? plain(fitting) : `<i>${plain(fitting)}</i>`, `<b>${timeOfDay(time)}</b>`];
  return arriving ? `${text}  ${at} ` : ` ${at}  ${text}`;
}

function eventColumn(arriving, pixels) {
  const events = station.events.map((event, row) => ({ ...event, row })).filter((e) => e.arriving === arriving);
  return {
    mode: "markers+text", hoverinfo: "none", textposition: arriving ? "middle left" : "middle right", textfont: { size: 11 },
    x: events.map(() => (arriving ? ARRIVALS : DEPARTURES)), y: events.map(({ row }) => row),
    text: events.map((event) => eventLabel(event, pixels * ARRIVALS)), customdata: events.map(({ row }) => row),
    marker: {
      size: 9, opacity: 1,
      color: events.map(({ m }) => (isTrip(m) ? routeStyle(m.route).fill : "#fff")), line: { color: INK, width: 1 },
    },
  };
}

// Across from each train, what becomes of its units that have no line, or where they came from.
function remarks(pixels) {
  const words = (link, arriving) => {
    const other = arriving ? link.departure : link.arrival;
    if (!other) return arriving ? "ends the day" : "starts the day";
    return arriving ? `stands until ${timeOfDay(other.departs)}` : `standing since ${timeOfDay(other.arrives)}`;
  };
  const remarked = station.events.map(({ links, arriving }, row) => {
    const text = [...new Set(links.filter((link) => !hasLine(link)).map((link) => words(link, arriving)))].join("; ");
    return { row, arriving, text: shortened(text, Math.floor(pixels / 5.4)) };
  }).filter(({ text }) => text);
  const y = remarked.map(({ row }) => row);
  return [
    {
      mode: "lines", hoverinfo: "skip", line: { color: "#b8c0ca", width: 1, dash: "2px,3px" },
      x: y.flatMap(() => [ARRIVALS, DEPARTURES, null]), y: y.flatMap((row) => [row, row, null]),
    },
    {
      mode: "text", hoverinfo: "skip", textfont: { size: 11, color: "#6b7683" }, y,
      x: remarked.map(({ arriving }) => (arriving ? DEPARTURES : ARRIVALS)), text: remarked.map(({ text }) => ` ${text} `),
      textposition: remarked.map(({ arriving }) => (arriving ? "middle right" : "middle left")),
    },
  ];
}

function drawLinks(links) {
  const sizes = [...new Set(links.map((link) => link.units.length))];
  const lines = sizes.map((size) =>
    linkLines(links.filter((link) => link.units.length === size), { color: "rgba(11,83,148,.6)", width: 1.5 * size - 0.4 }));
  const pixels = $("links").clientWidth;
  const rows = station.events.length + 1;
  return draw("links", [...remarks(pixels * ARRIVALS), ...lines, eventColumn(true, pixels), eventColumn(false, pixels)], {
    height: rows * EVENT_ROW, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, hovermode: "y", dragmode: false,
    xaxis: { range: [0, 1], visible: false, fixedrange: true },
    yaxis: { range: [rows - 1, -1], visible: false, fixedrange: true },
  });
}

function lightLinks(links) {
  const shapes = links.filter(hasLine).map((link) =>
    ({ type: "line", x0: ARRIVALS, x1: DEPARTURES, y0: link.fromRow, y1: link.toRow, line: { color: "#D55E00", width: 4 } }));
  Plotly.relayout("links", { shapes });
}

function drawStanding(location) {
  const series = standingAt(location);
  const totals = totalsOf(series);
  const most = Math.max(...totals);
  const arrivals = station.events.filter(({ arriving }) => arriving).length;
  $("station-words").textContent =
    `${counted(arrivals, "arrival")} and ${counted(station.events.length - arrivals, "departure")}. ` +
    `Units here: ${totals[0]} at the start of the day, ${totals.at(-1)} at its end, ${most} at most.`;
  const present = (some) => some.filter(({ counts }) => counts.some(Boolean));
  const { room } = places.get(location);
  $("standing-heading").textContent = `${room === null ? "Units" : "Cars"} standing here`;
  $("standing-words").textContent = most ? fullestWords(location, room === null ? undefined : carsOf) : "";
  if (room === null) return drawStack("standing", present(series), most, []);
  const cars = standingAt(location, carsOf);
  return drawStack("standing", present(cars), Math.max(room, ...totalsOf(cars)), [level(room, `room: ${counted(room, "car")}`)], "cars");
}

async function drawStation() {
  if (!data.types.length) return;
  const links = stationLinks($("station").value);
  station.events = stationEvents(links);
  $("links-box").scrollTop = 0;
  await Promise.all([drawLinks(links), drawStanding($("station").value)]);
}

async function showStation(location) {
  $("station").value = location;
  await drawStation();
  $("stations").scrollIntoView();
}

function fillStations() {
  $("stations").hidden = !data.types.length;
  if ($("stations").hidden) return;
  const options = data.places.map(({ label, location }) => new Option(label, location));
  $("station").append(...options.sort((a, b) => a.text.localeCompare(b.text)));
  $("station").value = data.places[0].location;
}

async function startStation() {
  if ($("stations").hidden) return;
  $("station").onchange = drawStation;
  await drawStation();
  addTooltip("links", (row) => {
    const { m, links, arriving } = station.events[row];
    return [title(m), journey(m), ...links.map((link) => describeLink(link, arriving))];
  });
  $("links").on("plotly_hover", ({ points }) => lightLinks(station.events[points[0].customdata].links));
  $("standing").onclick = (event) => {
    const clicked = timeUnder("standing", event);
    $("links-box").scrollTop = (station.events.filter(({ time }) => time < clicked).length - 2) * EVENT_ROW;
  };
}
