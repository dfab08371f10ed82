// Which units, and which hours, the diagram chart shows.

const ROW = 23; // pixels
const view = { range: DAY, scale: null, drawn: [0, 0], rows: [], selected: null, onlySelected: false };

// The units that pass the filters, and which of their movements stand out.
function filtered() {
  const [type, place, route] = ["type", "place", "route"].map((id) => $(id).value);
  const found = sought();
  const named = (m) => found.trips.has(m) || found.places.has(m.from) || found.places.has(m.to);
  const wanted = (m) => (!place || m.origin === place || m.destination === place) && (!route || m.route === route);
  const passes = (unit) => (!type || unit.type === type) && (isIdle(unit) ? !route && (!place || unit.startsAt === place) : unit.steps.some(wanted));
  const matching = charted.filter((unit) =>
    !found || found.unit(unit) || unit.steps.some(named) || (isIdle(unit) && found.places.has(places.get(unit.startsAt))));
  const shown = view.onlySelected ? view.selected.units : matching.filter(passes);
  return {
    shown,
    filteredOut: found && !shown.length ? matching.length : 0,
    found,
    outlined: (m) => m === view.selected || Boolean(found?.trips.has(m)),
    bright: (m, unit) => (view.selected ? view.selected.units.includes(unit) : wanted(m) && (!found?.places.size || found.unit(unit) || named(m))),
  };
}

function clearFilters() {
  for (const id of ["find", "type", "place", "route"]) $(id).value = "";
  Object.assign(view, { selected: null, onlySelected: false });
}

// From a time to pixels across, and with `timeAt` back again.
function timeScale([from, to], left, pixels) {
  const perSecond = pixels / (to - from);
  return Object.assign((time) => left + (time - from) * perSecond, { timeAt: (x) => from + (x - left) / perSecond });
}

// Scale the hours in view and shift them by a share of their span, staying within the day.
function moveRange(scale, shift) {
  const [from, to] = view.range;
  const span = Math.min(Math.max((to - from) * scale, 900), DAY[1] - DAY[0]);
  const middle = (from + to) / 2 + shift * span;
  const start = Math.min(Math.max(middle - span / 2, DAY[0]), DAY[1] - span);
  view.range = [start, start + span];
}

// Unless one of these movements is wholly in view, centre on them all, and zoom out as far as that needs.
function bringIntoView(some) {
  if (!some.length || some.some((m) => m.departs >= view.range[0] && m.arrives <= view.range[1])) return;
  const [from, to] = [Math.min(...some.map((m) => m.departs)), Math.max(...some.map((m) => m.arrives))];
  const half = Math.max(view.range[1] - view.range[0], 1.2 * (to - from)) / 2;
  view.range = [(from + to) / 2 - half, (from + to) / 2 + half];
  moveRange(1, 0);
}

// A row for each unit, under a heading row for each type.
function allRows(shown) {
  return data.types.flatMap(({ id }) => {
    const some = shown.filter(({ type }) => type === id);
    const [working, idle] = [some.filter((unit) => !isIdle(unit)), some.filter(isIdle)];
    const group = (members, heading) => (members.length ? [{ type: id, heading }, ...members.map((unit) => ({ type: id, unit }))] : []);
    return [...group(working, `${id}: ${counted(working.length, "unit")}`), ...group(idle, `${id}: ${figure(idle.length)} idle`)];
  });
}

// The rows in sight and `spare` more on each side. Only these are drawn, so a large fleet is as quick as a small one.
function rowsInSight(spare) {
  const first = Math.floor($("gantt-box").scrollTop / ROW);
  return [Math.max(first - spare, 0), Math.min(first + Math.ceil($("gantt-box").clientHeight / ROW) + spare, view.rows.length)];
}
