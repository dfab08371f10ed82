// The plan as objects. A movement is a trip, or an empty run (its `trip` is null).

const data = JSON.parse($("data").textContent);
const { units, movements } = data;
const places = new Map(data.places.map((place) => [place.location, place]));
const isTrip = (movement) => movement.trip !== null;

movements.forEach((movement, index) => {
  movement.index = index;
  movement.units = movement.units.map((unit) => units[unit]);
  movement.from = places.get(movement.origin);
  movement.to = places.get(movement.destination);
});
for (const unit of units) unit.steps = unit.steps.map((step) => movements[step]);

const trips = movements.filter(isTrip);
const DAY = [movements[0].departs - 900, movements.reduce((last, m) => Math.max(last, m.arrives), 0) + 900];

// The busiest routes get a colour each, the next the same colours with a dark edge, and the rest grey.
const tripsOnRoute = new Map();
for (const { route } of trips) if (route !== null) tripsOnRoute.set(route, (tripsOnRoute.get(route) ?? 0) + 1);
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

const title = (movement) => (isTrip(movement) ? `Trip ${movement.trip}` : "Empty run");
const journey = (m) => `${m.from.name} ${clock(m.departs)} → ${m.to.name} ${clock(m.arrives)}`;
const unitNames = (some) => some.map((unit) => `${unit.id} (${unit.type})`).join(", ");

function describe(m) {
  return [
    title(m) + (m.route === null ? "" : `, route ${m.route}`),
    journey(m) + (m.km ? `, ${figure(m.km)} km` : ""),
    `${m.units.length > 1 ? "Units" : "Unit"} ${unitNames(m.units)}`,
    isTrip(m) && counted(m.seats, "seat") + (m.demand ? ` for a demand of ${figure(Math.ceil(m.demand))}` : ""),
    m.couplings && `${counted(m.couplings, "coupling")} at ${m.from.name}`,
    m.decouplings && `${counted(m.decouplings, "decoupling")} at ${m.to.name}`,
  ].filter(Boolean);
}
