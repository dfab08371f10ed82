// What stands at a location through the day in view. Units that are idle or parked count, and so do the moves of the
// days on either side, which may pass midnight.

// For each location, the changes in its units by type, in time order from the first day's midnight.
const changesAt = new Map(data.places.map(({ location }) => [location, []]));
{
  for (const unit of data.units) changesAt.get(placeBefore(unit, 1)).push({ time: -Infinity, units: [unit], sign: 1 });
  for (const lap of data.run.cyclic ? [-2, -1, 0, 1, 2] : [0]) {
    for (const day of days) {
      const midnight = (lap * days.length + day.number - 1) * 86400;
      for (const m of day.movements) {
        changesAt.get(m.origin).push({ time: midnight + m.departs, units: m.units, sign: -1 });
        changesAt.get(m.destination).push({ time: midnight + m.arrives, units: m.units, sign: 1 });
      }
    }
  }
  for (const { unit_id, location, starts_s, ends_s } of data.bookings) { // a booking takes no room
    const booked = data.units.filter(({ id }) => id === unit_id);
    changesAt.get(location).push({ time: starts_s, units: booked, sign: -1 }, { time: ends_s, units: booked, sign: 1 });
  }
  for (const changes of changesAt.values()) changes.sort((a, b) => (a.time > b.time) - (a.time < b.time));
}

// A series for each type, as drawStack takes them. Of several changes at one time, only the count after the last ever holds.
function countsThroughDay(changes, size = () => 1) {
  const counts = new Map(data.types.map(({ id }) => [id, 0]));
  const points = new Map([[DAY[0], [...counts.values()]]]);
  for (const { time, units: some, sign } of changes) {
    if (time > DAY[1]) break;
    for (const { type } of some) counts.set(type, counts.get(type) + sign * size(type));
    points.set(Math.max(time, DAY[0]), [...counts.values()]);
  }
  points.set(DAY[1], [...counts.values()]);
  return data.types.map(({ id }, t) => ({ type: id, times: [...points.keys()], counts: [...points.values()].map((point) => point[t]) }));
}

const changesToday = (location) => changesAt.get(location).map((change) => ({ ...change, time: change.time - (today.number - 1) * 86400 }));
const standingAt = (location, size) => countsThroughDay(changesToday(location), size);

// The spells of the day in view in which a location holds its most, each with its true start and end, even on another day.
function fullest(location, size = () => 1) {
  const totals = new Map([[-Infinity, 0]]);
  let total = 0;
  for (const { time, units: some, sign } of changesToday(location)) {
    totals.set(time, (total += sign * some.reduce((sum, { type }) => sum + size(type), 0)));
  }
  const spells = [...totals].filter(([, count], i, all) => count !== all[i - 1]?.[1])
    .map(([from, count], i, all) => ({ from, count, until: all[i + 1]?.[0] ?? Infinity }))
    .filter(({ from, until }) => from <= DAY[1] && until > DAY[0]);
  const most = Math.max(...spells.map(({ count }) => count));
  return spells.filter(({ count }) => count === most);
}

// A time of the day in view, or else with the day that it falls on.
function moment(time) {
  if (time >= 0 && time <= Math.max(DAY[1], 86399)) return timeOfDay(time);
  const ahead = Math.floor(time / 86400);
  const day = days.length > 1 && (data.run.cyclic ? days.at((today.number - 1 + ahead) % days.length) : days[today.number - 1 + ahead]);
  return `${timeOfDay(time - ahead * 86400)} ${day ? `on ${day.label}` : ahead < 0 ? "the day before" : "the next day"}`;
}

function spellWords({ from, until }) {
  if (from === -Infinity) return until === Infinity ? "all day" : `until ${moment(until)}`;
  return until === Infinity ? `from ${moment(from)} on` : `from ${moment(from)} to ${moment(until)} (${duration(until - from)})`;
}

const MOST_SPELLS = 3;

function fullestWords(location, size) {
  const spells = fullest(location, size);
  if (spells.length <= MOST_SPELLS) return `Fullest ${spells.map(spellWords).join(", and ")}.`;
  const lengths = spells.map(({ from, until }) => Math.min(until, DAY[1]) - Math.max(from, DAY[0]));
  const longest = spells[lengths.indexOf(Math.max(...lengths))];
  return `Fullest ${spells.length} times, for ${duration(lengths.reduce((a, b) => a + b))} of the hours shown. The longest is ${spellWords(longest)}.`;
}

const carsOf = (type) => data.types.find(({ id }) => id === type).cars;
const totalsOf = (series) => series[0].times.map((_, i) => series.reduce((sum, { counts }) => sum + counts[i], 0));
