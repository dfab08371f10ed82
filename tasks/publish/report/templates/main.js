// Draws the diagrams first and the rest after, so that the page can be used while it fills.
// The body's data-ready is "diagrams", then "all".

const breathe = () => new Promise((resume) => setTimeout(resume, 20));
// A tab in the background is never painted.
const painted = () => new Promise((resume) => [requestAnimationFrame(resume), setTimeout(resume, 500)]);

async function start() {
  startPrinting();
  fillControls();
  fillStations();
  startMemory();
  startGantt();
  startDays();
  document.body.dataset.ready = "diagrams";
  await painted();
  for (const chart of [startStation, drawRooms, listTrains, drawInService, drawLoads, drawSeats, drawConvergence]) {
    await breathe();
    await chart();
  }
  if ($("seat-load")) {
    addTooltip("seat-load", (index) => describe(movements[index]));
    $("seat-load").on("plotly_click", ({ points }) => reveal(movements[points[0].customdata]));
  }
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => {
      if ($("gantt").clientWidth === 0) return; // laid out for print
      for (const chart of [...dayCharts(), drawConvergence]) chart();
    }, 200);
  });
  addEventListener("scroll", hideTooltip, true);
  document.body.dataset.ready = "all";
}

start();
