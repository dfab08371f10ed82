// The diagram chart: a row for each unit, its controls, and the selected trip.

const rowName = (row) => shortened(row.heading ?? unitAndDiagram(row.unit), 24);

function drawGantt() {
  const filter = filtered();
  const all = allRows(filter.shown);
  view.rows = all;
  $("gantt-rows").style.height = `${Math.max(all.length, 2) * ROW}px`;
  view.drawn = rowsInSight(25);
  $("gantt").style.top = `${view.drawn[0] * ROW}px`;
  const rows = all.slice(...view.drawn);
  const left = 16 + all.reduce((most, row) => Math.max(most, 1.08 * textWidth(rowName(row), 12)), 60);
  const pixels = $("gantt").clientWidth - left - 20;
  const scale = (view.scale = timeScale(view.range, left, pixels));
  const times = timeAxis(view.range, pixels).tickvals;
  const height = Math.max(rows.length, 2) * ROW;
  $("ruler").replaceChildren(element("b", { id: "corner" }), ...times.map((time) =>
    element("span", { style: `left:${scale(time)}px` }, timeOfDay(time))));
  listFound(filter);
  $("shown").textContent = shownWords(filter.shown);
  showTypeInSight();
  showSelection();
  const marks = [...ganttFrame(rows, times, scale, height), ...ganttMarks(rows, filter, scale)];
  $("gantt").replaceChildren(mark("svg", { "width": "100%", height, "font-family": FONT, "font-size": LABEL_SIZE }, ...marks));
}

function shownWords(shown) {
  const idle = shown.filter(isIdle).length;
  const serviced = idle ? ` Also ${counted(idle, "idle unit")} with a ${data.bookings.length ? "booking or " : ""}service.` : "";
  if (!units.length) return `No unit works on this day.${serviced}`;
  if (!shown.length && $("found").hidden) return "No unit matches.";
  return `Showing ${figure(shown.length - idle)} of ${counted(units.length, "unit")}.${serviced}`;
}

// Once a type's heading has scrolled away, the ruler's corner names it.
function showTypeInSight() {
  const row = view.rows[rowsInSight(0)[0]];
  $("corner").textContent = row?.unit ? shortened(row.type, 7) : "";
}

function showSelection() {
  const m = view.selected;
  $("selection").hidden = !m;
  if (!m) return;
  const button = (text, change) => element("button", { onclick: redrawAfter(() => Object.assign(view, change)) }, text);
  $("selection").replaceChildren(
    element("b", {}, title(m)),
    element("span", {}, `${journey(m)}.`),
    element("b", {}, `${m.units.length === 1 ? "Alone" : m.ordered ? "Coupled, from the front" : "Coupled"}: ${unitNames(m.units)}`),
    element("span", { className: "gap" }),
    button(view.onlySelected ? "Show the other units" : "Show only these units", { onlySelected: !view.onlySelected }),
    button("Close", { selected: null, onlySelected: false }),
  );
}

const redrawAfter = (change) => (...args) => {
  change(...args);
  drawGantt();
};

// From anywhere on the page: show the units of this movement, and nothing else.
function reveal(movement) {
  clearFilters();
  Object.assign(view, { selected: movement, onlySelected: true, range: DAY });
  hideTooltip();
  drawGantt();
  $("diagrams").scrollIntoView();
}

function fillControls() {
  const byText = (a, b) => a.text.localeCompare(b.text, "en", { numeric: true });
  $("type").append(...data.types.map(({ id }) => new Option(id, id)));
  $("place").append(...data.places.map(({ label, location }) => new Option(label, location)).sort(byText));
  $("route").append(...routes.map((route) => new Option(route, route)).sort(byText));
  $("route").hidden = routes.length === 0;
  const swatch = (text, { fill, edged }) =>
    element("span", {}, element("i", { style: `background:${fill};border:${edged ? 1.5 : 0}px solid #000` }), text);
  $("routes").append(routes.length ? element("span", {}, "Routes:") : "");
  const coloured = [...$("route").options].map(({ value }) => value).filter((route) => routeStyles.has(route));
  $("routes").append(...coloured.map((route) => swatch(shortened(route, 32), routeStyle(route))));
  if (everyTrip.some(({ route }) => !routeStyles.has(route))) {
    $("routes").append(swatch(routes.length ? "other" : "trip", routeStyle(null)));
  }
}

function startGantt() {
  drawGantt();
  $("gantt-box").onscroll = () => {
    showTypeInSight();
    const [first, last] = rowsInSight(4);
    if (first < view.drawn[0] || last > view.drawn[1]) drawGantt();
  };
  const refilter = redrawAfter(() => {
    Object.assign(view, { selected: null, onlySelected: false });
    $("gantt-box").scrollTop = 0;
    bringIntoView([...(sought()?.trips ?? [])]);
  });
  let typing;
  $("find").oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(refilter, 150);
  };
  for (const id of ["type", "place", "route"]) $(id).onchange = refilter;
  const buttons = {
    "clear": clearFilters,
    "earlier": () => moveRange(1, -0.5),
    "later": () => moveRange(1, 0.5),
    "zoom-in": () => moveRange(0.5, 0),
    "zoom-out": () => moveRange(2, 0),
    "whole-day": () => (view.range = DAY),
  };
  for (const [id, change] of Object.entries(buttons)) $(id).onclick = redrawAfter(change);
  startPointer();
}
