// The search box: what the typed text names, among the units, trains and stations.

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const namesOf = (unit) => [unit.id, unit.diagram].filter(Boolean);
const MOST_FOUND = 4;

// Tests of a unit, a trip and a place, or null for no text. The first reading that finds anything on any day is taken. So
// U1 does not also find U10, even while U1 stands idle, nor 797 every long id that has those digits.
function sought() {
  const text = folded($("find").value.trim());
  if (!text) return null;
  const [equals, holds] = [(name) => folded(name) === text, (name) => folded(name).includes(text)];
  const never = () => false;
  const readings = [
    { unit: (u) => namesOf(u).some(equals), trip: (m) => equals(trainName(m)) || equals(m.trip), place: (p) => equals(p.name) },
    { unit: never, trip: never, place: (p) => equals(p.location) || equals(p.code) },
    { unit: (u) => namesOf(u).some(holds), trip: (m) => holds(trainName(m)), place: (p) => holds(p.name) },
    { unit: never, trip: (m) => holds(m.trip), place: (p) => holds(p.location) },
  ];
  const reading = readings.find(({ unit, trip, place }) => data.units.some(unit) || everyTrip.some(trip) || data.places.some(place)) ?? readings[0];
  return { unit: reading.unit, trips: new Set(trips.filter(reading.trip)), places: new Set(data.places.filter(reading.place)) };
}

// Under the box, each train and station that was found, as a link to it.
function listFound(found) {
  const link = (text, onclick) => element("button", { className: "link", onclick }, text);
  const lines = [
    ...[...(found?.trips ?? [])].map((m) => [link(title(m), () => reveal(m)), `: ${journey(m)}, ${unitNames(m.units)}`]),
    ...[...(found?.places ?? [])].map((place) => [link(place.label, () => showStation(place.location)), ": its arrivals and departures"]),
  ];
  if (lines.length > MOST_FOUND) lines.splice(MOST_FOUND - 1, Infinity, [`and ${figure(lines.length - MOST_FOUND + 1)} more`]);
  $("found").hidden = !lines.length;
  $("found").replaceChildren(...lines.map((line) => element("span", {}, ...line)));
}
