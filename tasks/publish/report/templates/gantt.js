// The diagram chart: a row for each unit, its controls, and the selected trip.

const ROW = 23;
const rowName = (row) => shortened(row.heading ?? row.unit.id, 24);

async function drawGantt() {
  const filter = filtered();
  const rows = pageRows(filter.shown);
  const left = 16 + Math.max(60, ...rows.map((row) => 1.08 * textWidth(rowName(row), 12)));
  const pixels = $("gantt").clientWidth - left - 20;
  const pixelsPerSecond = pixels / (view.range[1] - view.range[0]);
  const axis = timeAxis(view.range, pixels);
  const height = Math.max(rows.length, 2);
  $("ruler").replaceChildren(...axis.tickvals.map((time) =>
    element("span", { style: `left:${left + (time - view.range[0]) * pixelsPerSecond}px` }, timeOfDay(time))));
  showCount(filter.shown.length);
  showSelection();
  await draw("gantt", ganttTraces(rows, filter, pixelsPerSecond), {
    height: height * ROW, margin: { l: left, r: 20, t: 0, b: 0 }, showlegend: false, barmode: "overlay",
    xaxis: { ...axis, showticklabels: false },
    yaxis: {
      range: [height - 0.5, -0.5], fixedrange: true, zeroline: false, gridcolor: "#eef0f3", ticklabelstandoff: 6,
      tickvals: rows.map((_, y) => y),
      ticktext: rows.map((row) => (row.heading ? `<b>${plain(rowName(row))}</b>` : plain(rowName(row)))),
    },
    shapes: rows.flatMap((row, y) => (row.heading ? [{
      type: "rect", xref: "paper", x0: 0, x1: 1, y0: y - 0.3, y1: y + 0.3, fillcolor: "#e3e7ec", line: { width: 0 },
    }] : [])),
    config: { doubleClick: false },
  });
}

function showCount(count) {
  const [first, last] = [view.page * PAGE + 1, Math.min(count, (view.page + 1) * PAGE)];
  $("shown").textContent = count === 0 ? "No unit matches."
    : count > PAGE ? `Showing ${figure(first)} to ${figure(last)} of ${counted(count, "unit")}.`
    : `Showing ${figure(count)} of ${counted(units.length, "unit")}.`;
  $("pages").hidden = count <= PAGE;
  $("previous-page").disabled = first === 1;
  $("next-page").disabled = last === count;
}

function showSelection() {
  const m = view.selected;
  $("selection").hidden = !m;
  if (!m) return;
  const button = (text, change) => element("button", { onclick: redrawAfter(() => Object.assign(view, change)) }, text);
  $("selection").replaceChildren(
    element("b", {}, title(m)),
    element("span", {}, `${journey(m)}.`),
    element("b", {}, `${m.units.length > 1 ? "Coupled" : "Alone"}: ${unitNames(m.units)}`),
    element("span", { className: "gap" }),
    button(view.onlySelected ? "Show the other units" : "Show only these units", { onlySelected: !view.onlySelected, page: 0 }),
    button("Close", { selected: null, onlySelected: false }),
  );
}

const redrawAfter = (change) => (...args) => {
  change(...args);
  return drawGantt();
};

// From anywhere on the page: show the units of this movement, and nothing else.
function reveal(movement) {
  clearFilters();
  Object.assign(view, { selected: movement, onlySelected: true, range: DAY });
  $("tooltip").hidden = true;
  drawGantt().then(() => $("diagrams").scrollIntoView());
}

function fillControls() {
  const byText = (a, b) => a.text.localeCompare(b.text, "en", { numeric: true });
  $("type").append(...data.types.map(({ id }) => new Option(id, id)));
  $("place").append(...data.places.map(({ name, location }) => new Option(name, location)).sort(byText));
  $("route").append(...routes.map((route) => new Option(route, route)).sort(byText));
  $("route").hidden = routes.length === 0;
  const swatch = (text, { fill, edged }) =>
    element("span", {}, element("i", { style: `background:${fill};border:${edged ? 1.5 : 0}px solid #000` }), text);
  $("routes").append(routes.length ? element("span", {}, "Routes:") : "");
  $("routes").append(...[...routeStyles].map(([route, style]) => swatch(shortened(route, 32), style)));
  if (trips.some(({ route }) => !routeStyles.has(route))) {
    $("routes").append(swatch(routes.length ? "other" : "trip", routeStyle(null)));
  }
}

async function startGantt() {
  fillControls();
  await drawGantt();
  const turnTo = (page) => {
    view.page = page;
    $("gantt-box").scrollTop = 0;
  };
  const refilter = redrawAfter(() => {
    Object.assign(view, { selected: null, onlySelected: false });
    turnTo(0);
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
    "previous-page": () => turnTo(view.page - 1),
    "next-page": () => turnTo(view.page + 1),
  };
  for (const [id, change] of Object.entries(buttons)) $(id).onclick = redrawAfter(change);
  for (const link of document.querySelectorAll("[data-trip]")) {
    link.onclick = () => reveal(trips.find(({ trip }) => trip === link.dataset.trip));
  }
  addTooltip("gantt", (index) => describe(movements[index]));
  $("gantt").on("plotly_click", redrawAfter(({ points }) => (view.selected = movements[points[0].customdata])));
  $("gantt").on("plotly_doubleclick", redrawAfter(buttons["whole-day"]));
  $("gantt").on("plotly_relayout", redrawAfter(() => {
    view.range = [...$("gantt").layout.xaxis.range];
    moveRange(1, 0);
  }));
}
