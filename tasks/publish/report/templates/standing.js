// What stands at a location through the day in view. Units that are idle or parked count, and so do the moves of the
// days on either side, which may pass midnight.

// For each location, the changes in its units by type, in time order from the first day's midnight.
const changesAt = new Map(data.places.map(({ location }) => [location, []]));
{
  const firstPlace = new Map(data.units.map((unit) => [unit, unit.parked_at]));
  for (const day of days) for (const [unit, { steps }] of day.diagrams) firstPlace.set(unit, firstPlace.get(unit) ?? steps[0].origin);
  for (const [unit, location] of firstPlace) changesAt.get(location).push({ time: -Infinity, units: [unit], sign: 1 });
  for (const lap of data.run.cyclic ? [-2, -1, 0, 1, 2] : [0]) {
    for (const day of days) {
      const midnight = (lap * days.length + day.number - 1) * 86400;
      for (const m of day.movements) {
        changesAt.get(m.origin).push({ time: midnight + m.departs, units: m.units, sign: -1 });
        changesAt.get(m.destination).push({ time: midnight + m.arrives, units: m.units, sign: 1 });
      }
    }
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

function standingAt(location, size) {
  const midnight = (today.number - 1) * 86400;
  return countsThroughDay(changesAt.get(location).map((change) => ({ ...change, time: change.time - midnight })), size);
}

const carsOf = (type) => data.types.find(({ id }) => id === type).cars;
const totalsOf = (series) => series[0].times.map((_, i) => series.reduce((sum, { counts }) => sum + counts[i], 0));
