// The search box: what the typed text names, among the units, trains and stations.

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const MOST_FOUND = 4;
const diagramNames = [...new Set(days.flatMap(({ diagrams }) => [...diagrams.values()].map(({ diagram }) => diagram)))].filter(Boolean);

// Tests of a unit's or diagram's name, a trip and a place, or null for no text. The first reading that finds anything on any day is taken. So
// U1 does not also find U10, even while U1 stands idle, nor 797 every long id that has those digits.
function sought() {
  const text = folded($("find").value.trim());
  if (!text) return null;
  const [equals, holds] = [(name) => folded(name) === text, (name) => folded(name).includes(text)];
  const never = () => false;
  const readings = [
    { name: equals, trip: (m) => equals(trainName(m)) || equals(m.trip), place: (p) => equals(p.name) },
    { name: never, trip: never, place: (p) => equals(p.location) || equals(p.code) },
    { name: holds, trip: (m) => holds(trainName(m)), place: (p) => holds(p.name) },
    { name: never, trip: (m) => holds(m.trip), place: (p) => holds(p.location) },
  ];
  const reading = readings.find(({ name, trip, place }) =>
    data.units.some(({ id }) => name(id)) || diagramNames.some(name) || everyTrip.some(trip) || data.absent.some(trip) || data.places.some(place)) ?? readings[0];
  return {
    name: reading.name,
    trip: reading.trip,
    unit: ({ id, diagram }) => reading.name(id) || Boolean(diagram && reading.name(diagram)),
    trips: new Set(trips.filter(reading.trip)),
    places: new Set(data.places.filter(reading.place)),
  };
}

const linkTo = (text, onclick) => element("button", { className: "link", onclick }, text);

// Links to these days, each of which keeps what is sought.
const dayLinks = (some, before) => some.flatMap(({ label, number }, i) =>
  [i ? ", " : before, linkTo(label, () => showDay(number).then(() => $("find").oninput()))]).concat(some.length ? ["."] : []);

// The trains that were found and do not run today. A train that differs between days has an id for each variant.
function trainsAway(found) {
  const running = new Set([...found.trips].map(trainName));
  const away = [...data.absent.filter(({ day }) => day === today.number), ...everyTrip, ...data.absent].filter(found.trip)
    .filter((m) => m.day === today.number || !running.has(trainName(m)));
  const firsts = new Map();
  for (const m of away) if (!firsts.has(trainName(m))) firsts.set(trainName(m), m);
  return [...firsts].map(([name, m]) => () => {
    const same = (other) => trainName(other) === name;
    const why = ({ withdrawn }) => (withdrawn ? "taken out of the timetable" : "cancelled for want of units");
    const lost = data.absent.filter((other) => same(other) && other.day !== today.number).map((other) => ` On ${days[other.day - 1].label} it is ${why(other)}.`);
    const words = m.day === today.number ? `is ${why(m)}${days.length > 1 ? ` on ${today.label}` : ""}` : `does not run on ${today.label}`;
    return [`${title(m)} ${words}.`, ...dayLinks(days.filter((day) => day !== today && day.movements.some(same)), " It runs on "), ...lost];
  });
}

function idleLine(unit) {
  const words = `Unit ${unit.id} is ${unit.bookings.length ? "booked" : unit.in_service ? "idle" : "stopped"} at ${places.get(unit.startsAt).name}`;
  return [`${words}${days.length > 1 ? ` on ${today.label}` : ""}.`, ...dayLinks(days.filter(({ diagrams }) => diagrams.has(unit)), " It works on ")];
}

function diagramLine(name) {
  const worked = days.filter(({ diagrams }) => [...diagrams.values()].some(({ diagram }) => diagram === name));
  return [`Diagram ${name} does not run on ${today.label}.`, ...dayLinks(worked, " It runs on ")];
}

// Under the box, a line for each train and station that was found, and for whatever has no work today. A short text
// finds thousands, so only the lines that are shown are made.
function listFound({ found, filteredOut }) {
  const lines = !found ? [] : [
    ...(filteredOut ? [() => [`The filters hide the ${counted(filteredOut, "unit")} found.`]] : []),
    ...[...found.trips].map((m) => () => [linkTo(title(m), () => reveal(m)), `: ${journey(m)}, ${unitNames(m.units)}`]),
    ...[...found.places].map((place) => () => [linkTo(place.label, () => showStation(place.location)), ": its arrivals and departures"]),
    ...trainsAway(found),
    ...data.units.filter((unit) => isIdle(unit) && found.unit(unit)).map((unit) => () => idleLine(unit)),
    ...diagramNames.filter((name) => found.name(name) && !units.some(({ diagram }) => diagram === name)).map((name) => () => diagramLine(name)),
  ];
  const more = lines.length - MOST_FOUND + 1;
  if (more > 1) lines.splice(MOST_FOUND - 1, Infinity, () => [`and ${figure(more)} more`]);
  $("found").hidden = !lines.length;
  $("found").replaceChildren(...lines.map((line) => element("span", {}, ...line())));
}
