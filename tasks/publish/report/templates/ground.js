// The plan on the ground: cars against room at each location, and the order of each train's units.

async function drawRooms() {
  if (!$("rooms")) return;
  const limited = data.places.filter(({ room }) => room !== null).map((place) => {
    const series = standingAt(place.location, carsOf);
    return { place, series, most: Math.max(...totalsOf(series)) };
  });
  const used = limited.filter(({ most }) => most).sort((a, b) => b.most / b.place.room - a.most / a.place.room || b.most - a.most);
  const unused = limited.filter(({ most }) => !most).map(({ place }) => place.name);
  $("rooms-unused").textContent = unused.length ? `Nothing stands at ${unused.join(", ")}.` : "";
  $("room-types").replaceChildren(...data.types.map(({ id }) =>
    element("span", {}, element("i", { style: `background:${typeFill(id).fillcolor}` }), id)));
  for (const chart of $("rooms").querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  $("rooms").replaceChildren(...used.map(({ place, most }, i) => element("div", {},
    element("h3", {},
      element("button", { className: "link", onclick: () => showStation(place.location) }, place.name),
      element("span", { className: most >= place.room ? "full" : "" }, `at most ${figure(most)} of ${counted(place.room, "car")}`)),
    element("p", { className: "note" }, fullestWords(place.location, carsOf)),
    element("div", { id: `room-${i}` }))));
  await Promise.all(used.map(({ place, series, most }, i) => {
    const small = { height: 130, margin: { l: 44, r: 16, t: 4, b: 22 }, showlegend: false };
    return drawStack(`room-${i}`, series.filter(({ counts }) => counts.some(Boolean)), Math.max(most, place.room), [level(place.room, "")], "cars", small);
  }));
}

function listTrains() {
  if (!$("trains")) return;
  const coupled = trips.filter((m) => m.ordered && m.units.length > 1);
  $("no-trains").hidden = coupled.length > 0;
  $("trains-box").hidden = coupled.length === 0;
  $("trains").tBodies[0].replaceChildren(...coupled.map((m) => element("tr", {},
    element("td", {}, element("button", { className: "link train", onclick: () => reveal(m) }, trainName(m)), ...idBeside(m)),
    element("td", {}, `${clock(m.departs)} ${m.from.name} → ${m.to.name}`),
    element("td", {}, unitNames(m.units)))));
}
