// What the reader has chosen is kept in the browser's history, so that Back and Reload return to it. The controls have
// autocomplete off: left to itself, a browser refills them and tells no script.

const CHOICES = ["find", "type", "place", "route", "station"];

function remember() {
  history.replaceState({ day: today.number, ...Object.fromEntries(CHOICES.map((id) => [id, $(id).value])) }, "");
}

// The report may have been written again since, so a choice that is no longer on offer is passed over.
function recall() {
  const chosen = history.state ?? {};
  for (const id of CHOICES) {
    const offered = $(id).options ? [...$(id).options].some(({ value }) => value === chosen[id]) : id in chosen;
    if (offered) $(id).value = chosen[id];
  }
  setDay(days[chosen.day - 1] ? chosen.day : today.number);
}

function startMemory() {
  recall();
  view.range = DAY;
  let waiting;
  for (const kind of ["click", "change", "input", "hashchange"]) {
    addEventListener(kind, () => {
      clearTimeout(waiting);
      waiting = setTimeout(remember); // once the event has had its effect
    });
  }
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    recall();
    markDay();
    drawGantt();
  });
}
