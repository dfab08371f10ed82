// The plan as objects. A movement is a trip, or an empty run (its `trip` is null).

const data = JSON.parse($("data").textContent);
const places = new Map(data.places.map((place) => [place.location, place]));
const isTrip = (movement) => movement.trip !== null;

const days = data.days.map((day, d) => {
  const movements = day.movements.map(([number, ...train], index) => {
    const move = data.moves[number];
    return { ...move, index, units: train.map((unit) => data.units[unit]), from: places.get(move.origin), to: places.get(move.destination) };
  });
  const moves = (numbers) => numbers.map((number) => movements[number]);
  const diagrams = new Map(day.diagrams.map(([unit, diagram, steps, shunted]) =>
    [data.units[unit], { diagram, steps: moves(steps), shunted: moves(shunted) }]));
  return { ...day, number: d + 1, movements, diagrams };
});

const midnightOf = ({ number }) => (number - 1) * 86400;

// A unit's bookings that take up some of a day, with that day's times.
const bookingsOf = (unit, day) => data.bookings.filter((booking) => booking.unit_id === unit.id && booking.days.includes(day.number))
  .map((booking) => ({ ...booking, start_s: booking.starts_s - midnightOf(day), end_s: booking.ends_s - midnightOf(day) }));
const bookingName = ({ booking_id, service }) => booking_id + (service ? ` (${service})` : "");

// Where a unit is as a day begins.
function placeBefore(unit, number) {
  const earlier = days.slice(0, number - 1).findLast(({ diagrams }) => diagrams.has(unit));
  if (earlier) return earlier.diagrams.get(unit).steps.at(-1).destination;
  return unit.parked_at ?? days.find(({ diagrams }) => diagrams.has(unit)).diagrams.get(unit).steps[0].origin;
}

// The day in view: its movements, the units that work on it, and the hours that it spans. Every unit carries its work of
// that day. The diagrams show those that work, and idle ones that have a service or a booking.
let today, movements, trips, units, charted, DAY;
const isIdle = ({ steps }) => !steps.length;

function setDay(number) {
  today = days[number - 1];
  movements = today.movements;
  trips = movements.filter(isTrip);
  for (const unit of data.units) {
    Object.assign(unit, today.diagrams.get(unit) ?? { diagram: null, steps: [], shunted: [] }, { bookings: bookingsOf(unit, today) });
    Object.assign(unit, { startsAt: placeBefore(unit, number), services: today.services.filter(({ unit_id }) => unit_id === unit.id) });
  }
  units = [...today.diagrams.keys()];
  charted = [...units, ...data.units.filter((unit) => isIdle(unit) && unit.services.length + unit.bookings.length)];
  const [from, to] = movements.length ? [movements[0].departs - 900, movements.reduce((last, m) => Math.max(last, m.arrives), 0) + 900] : [0, 86400];
  const starts = charted.flatMap(({ services, bookings }) => [...services, ...bookings]) // half an hour of each is in view
    .map(({ start_s, end_s }) => (start_s >= from ? start_s : Math.min(Math.max(start_s, end_s - 1800), from)));
  DAY = [Math.min(from, ...starts), Math.max(to, ...starts.map((start) => start + 1800))];
}
setDay(1);

// The stands between two empty runs of a unit's day.
const yardVisits = ({ steps, bookings }) => steps.slice(1).map((out, i) => [steps[i], out])
  .filter(([into, out]) => !isTrip(into) && !isTrip(out) && !bookings.some(({ start_s }) => into.arrives <= start_s && start_s < out.departs));

const everyTrip = data.moves.filter(isTrip);

// The busiest routes get a colour each, the next the same colours with a dark edge, and the rest grey.
const tripsOnRoute = new Map();
for (const { route } of everyTrip) if (route !== null) tripsOnRoute.set(route, (tripsOnRoute.get(route) ?? 0) + 1);
const routes = [...tripsOnRoute.keys()].sort((a, b) => tripsOnRoute.get(b) - tripsOnRoute.get(a));
const routeStyles = new Map(routes.slice(0, 2 * PALETTE.length).map((route, rank) => {
  const [fill, ink] = PALETTE[rank % PALETTE.length];
  return [route, { fill, ink, edged: rank >= PALETTE.length }];
}));
const [otherFill, otherInk] = routes.length ? GREY : PALETTE[0];
const routeStyle = (route) => routeStyles.get(route) ?? { fill: otherFill, ink: otherInk, edged: false };

function typeFill(type) {
  const rank = data.types.findIndex(({ id }) => id === type);
  const fillcolor = PALETTE[rank % PALETTE.length][0];
  return rank < PALETTE.length ? { fillcolor } : { fillcolor, fillpattern: { shape: "/", bgcolor: fillcolor } };
}

// A move has a `number` only where that differs from its id.
const trainName = (m) => m.number ?? m.trip;
const idBeside = (m) => (m.number ? [" ", element("small", { className: "id" }, m.trip)] : []);
const title = (m) => (isTrip(m) ? `Train ${trainName(m)}${m.number ? ` (${m.trip})` : ""}` : "Empty run");
const journey = (m) => `${m.from.name} ${clock(m.departs)} → ${m.to.name} ${clock(m.arrives)}`;
const unitAndDiagram = ({ id, diagram }) => (diagram ? `${id} · ${diagram}` : id);

// Units in their order, with neighbours of one type together.
function byType(some) {
  const groups = [];
  for (const unit of some) {
    if (groups.at(-1)?.[0].type === unit.type) groups.at(-1).push(unit);
    else groups.push([unit]);
  }
  return groups;
}

const typeCount = (group) => (group.length > 1 ? `${group.length} × ` : "") + group[0].type;
const unitNames = (some) => byType(some).map((group) => `${group.map(({ id }) => id).join(", ")} (${typeCount(group)})`).join(", ");
const formation = (m) => byType(m.units).map(typeCount).join(" + ");

function describe(m) {
  return [
    title(m) + (m.route === null ? "" : `, route ${m.route}`),
    journey(m) + (m.km ? `, ${figure(m.km)} km` : ""),
    `${m.units.length === 1 ? "Unit" : m.ordered ? "From the front:" : "Units"} ${unitNames(m.units)}`,
    isTrip(m) && counted(m.seats, "seat") + (m.demand ? ` for a demand of ${figure(Math.ceil(m.demand))}` : ""),
    m.retimed && `Against the timetable: ${m.retimed}`,
    m.short && `${counted(m.short, "seat")} short`,
    ...m.units.filter(({ shunted }) => shunted.includes(m)).map(({ id }) => `${id} is shunted before it leaves ${m.from.name}`),
    m.couplings && `${counted(m.couplings, "coupling")} at ${m.from.name}`,
    m.decouplings && `${counted(m.decouplings, "decoupling")} at ${m.to.name}`,
  ].filter(Boolean);
}
