// What happens at one location: its arrivals and departures in order, and the blocks that stand between them.

// A link is a block from an arrival to a departure. Its `arrival` is null at the day's start, its `departure` at the end.
function stationLinks(location) {
  const links = new Map();
  for (const unit of units) {
    for (let step = 0; step <= unit.steps.length; step++) {
      const [arrival, departure] = [unit.steps[step - 1] ?? null, unit.steps[step] ?? null];
      if ((arrival?.destination ?? departure.origin) !== location) continue;
      const key = `${arrival?.index} ${departure?.index}`;
      if (!links.has(key)) links.set(key, { arrival, departure, units: [] });
      links.get(key).units.push(unit);
    }
  }
  return [...links.values()];
}

// Events in time order, arrivals first at a tie. Each link learns the rows of its two ends.
function stationEvents(links) {
  const events = new Map();
  for (const link of links) {
    for (const side of ["arrival", "departure"]) {
      const m = link[side];
      if (!m) continue;
      const [key, arriving] = [`${side} ${m.index}`, side === "arrival"];
      if (!events.has(key)) events.set(key, { m, arriving, time: arriving ? m.arrives : m.departs, links: [] });
      events.get(key).links.push(link);
    }
  }
  const ordered = [...events.values()].sort((a, b) => a.time - b.time || b.arriving - a.arriving);
  ordered.forEach((event, row) => event.links.forEach((link) => (link[event.arriving ? "fromRow" : "toRow"] = row)));
  return ordered;
}

function describeLink({ arrival, departure, units: block }, arriving) {
  const what = (m) => (isTrip(m) ? trainName(m) : "an empty run");
  const words = arriving
    ? departure ? `forms ${what(departure)} at ${clock(departure.departs)} to ${departure.to.name}` : "ends the day here"
    : arrival ? `off ${what(arrival)} at ${clock(arrival.arrives)} from ${arrival.from.name}` : "starts the day here";
  return `${unitNames(block)}: ${words}`;
}
