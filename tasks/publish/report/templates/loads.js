// One train's counted load from stop to stop, against the seats that the plan gives it.

const countedTrips = $("load-data") ? JSON.parse($("load-data").textContent) : [];

function drawLoads() {
  if (!$("loads")) return;
  const ofToday = countedTrips.filter(({ days }) => days.includes(today.number));
  const chosen = ofToday.find(({ trip }) => trip === $("load-train").value) ?? ofToday[0];
  $("load-train").replaceChildren(...ofToday.map(({ trip, label }) => new Option(label, trip, false, trip === chosen.trip)));
  $("load-train").onchange = drawLoads;
  $("load-chart").hidden = !chosen;
  if (!chosen) return void ($("load-words").textContent = "No train of this day has counts.");
  const { loads, seats } = chosen;
  const stops = [...chosen.stops, chosen.destination];
  const peak = Math.max(...loads);
  const at = loads.indexOf(peak);
  $("load-words").textContent = `Its highest load is ${figure(peak)}, on leaving ${stops[at]}. It has ${counted(seats, "seat")}` +
    (peak > seats ? `, so ${figure(peak - seats)} stand.` : ".");
  const seated = level(seats, counted(seats, "seat"));
  const bars = {
    type: "bar", x: loads.map((_, i) => i + 0.5), y: loads, width: 0.94, hoverinfo: "text", textposition: "none",
    text: loads.map((load, i) => `${plain(stops[i])} to ${plain(stops[i + 1])}: ${figure(load)}`),
    marker: { color: loads.map((load) => (load > seats ? "#D55E00" : "#0072B2")) },
  };
  return draw("load-chart", [bars], {
    showlegend: false, dragmode: false, shapes: [seated.shape], annotations: [seated.annotation],
    xaxis: { tickvals: stops.map((_, i) => i), ticktext: stops.map((stop) => plain(shortened(stop, 24))), range: [-0.2, loads.length + 0.2], automargin: true, fixedrange: true },
    yaxis: countAxis("passengers", [0, 1.12 * Math.max(peak, seats, 1)]),
  });
}
