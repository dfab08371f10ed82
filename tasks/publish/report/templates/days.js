// The choice of the day in view, and the links that lead to a day, a trip or a unit.

const dayCharts = () => [drawGantt, drawStation, drawRooms, listTrains, drawInService, drawLoads, drawSeats];

async function showDay(number) {
  if (number === today.number) return;
  const wholeDay = view.range[0] === DAY[0] && view.range[1] === DAY[1];
  setDay(number);
  Object.assign(view, { selected: null, onlySelected: false, ...(wholeDay && { range: DAY }) });
  moveRange(1, 0);
  markDay();
  for (const chart of dayCharts()) await chart();
}

function markDay() {
  for (const part of document.querySelectorAll("[data-days]")) part.hidden = !part.dataset.days.split(" ").includes(`${today.number}`);
  if (!$("day")) return;
  $("day").value = today.number;
  $("day-before").disabled = today.number === 1;
  $("day-after").disabled = today.number === days.length;
  $("day-words").textContent = `${counted(units.length, "unit")} at work on ${counted(trips.length, "trip")}` +
    (units.length < data.units.length ? `, and ${figure(data.units.length - units.length)} standing idle.` : ".");
}

async function follow(link) {
  const { day, trip } = link.dataset;
  const unit = link.closest("[data-unit]")?.dataset.unit;
  if (day) await showDay(Number(day));
  if ("stay" in link.dataset) return;
  if (trip !== undefined) return reveal(trips.find((m) => m.trip === trip));
  clearFilters();
  $("find").value = unit ?? "";
  drawGantt();
  $("diagrams").scrollIntoView();
}

function startDays() {
  markDay();
  addEventListener("click", ({ target }) => target.matches("[data-trip], [data-day]") && follow(target));
  if (!$("day")) return;
  $("day").onchange = () => showDay(Number($("day").value));
  $("day-before").onclick = () => showDay(today.number - 1);
  $("day-after").onclick = () => showDay(today.number + 1);
}
