// Which units, and which hours, the diagram chart shows.

const ROW = 23; // pixels
const view = { range: DAY, drawn: [0, 0], rows: [], selected: null, onlySelected: false };

const tripNames = (m) => [m.trip, m.number].filter(Boolean);
const namesOf = (unit) => [unit.id, unit.diagram].filter(Boolean);

// A whole id finds only itself, so that U1 does not also find U10, even on a day when U1 stands idle.
function searchMatcher() {
  const text = $("find").value.trim().toLowerCase();
  const equals = (id) => id.toLowerCase() === text;
  if (!text) return null;
  const exact = data.units.flatMap(namesOf).some(equals) || everyTrip.flatMap(tripNames).some(equals);
  return exact ? equals : (id) => id.toLowerCase().includes(text);
}

// The units that pass the filters, and which of their movements stand out.
function filtered() {
  const [type, place, route] = ["type", "place", "route"].map((id) => $(id).value);
  const matches = searchMatcher();
  const found = (m) => matches !== null && tripNames(m).some(matches);
  const wanted = (m) => (!place || m.origin === place || m.destination === place) && (!route || m.route === route);
  const shown = view.onlySelected ? view.selected.units : units.filter((unit) =>
    (!type || unit.type === type) && unit.steps.some(wanted) && (!matches || namesOf(unit).some(matches) || unit.steps.some(found)));
  return {
    shown,
    outlined: (m) => m === view.selected || found(m),
    bright: (m, unit) => (view.selected ? view.selected.units.includes(unit) : wanted(m)),
  };
}

function clearFilters() {
  for (const id of ["find", "type", "place", "route"]) $(id).value = "";
  Object.assign(view, { selected: null, onlySelected: false });
}

// Scale the hours in view and shift them by a share of their span, staying within the day.
function moveRange(scale, shift) {
  const [from, to] = view.range;
  const span = Math.min(Math.max((to - from) * scale, 900), DAY[1] - DAY[0]);
  const middle = (from + to) / 2 + shift * span;
  const start = Math.min(Math.max(middle - span / 2, DAY[0]), DAY[1] - span);
  view.range = [start, start + span];
}

// A row for each unit, under a heading row for each type.
function allRows(shown) {
  return data.types.flatMap(({ id }) => {
    const some = shown.filter(({ type }) => type === id);
    return some.length ? [{ type: id, heading: `${id}: ${counted(some.length, "unit")}` }, ...some.map((unit) => ({ type: id, unit }))] : [];
  });
}

// The rows in sight and `spare` more on each side. Only these are drawn, so a large fleet is as quick as a small one.
function rowsInSight(spare) {
  const first = Math.floor($("gantt-box").scrollTop / ROW);
  return [Math.max(first - spare, 0), Math.min(first + Math.ceil($("gantt-box").clientHeight / ROW) + spare, view.rows.length)];
}
