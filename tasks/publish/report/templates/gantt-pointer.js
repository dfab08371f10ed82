// The pointer on the diagram chart: hover for a tooltip, click to select, drag to zoom, double-click for the whole day.

const LEAST_DRAG = 8; // pixels; a shorter one is a click

function startPointer() {
  const chart = $("gantt");
  const across = ({ clientX }) => Math.min(Math.max(clientX - chart.getBoundingClientRect().left, view.scale(view.range[0])), view.scale(view.range[1]));
  const dragged = (event) => (press && Math.abs(across(event) - press.x) >= LEAST_DRAG ? [press.x, across(event)].sort((a, b) => a - b) : null);
  let press = null;
  let lastClick = -Infinity;

  function showDrag(span) {
    $("gantt-drag").hidden = !span;
    if (span) Object.assign($("gantt-drag").style, { left: `${span[0]}px`, width: `${span[1] - span[0]}px` });
  }

  chart.onpointerdown = (event) => {
    if (event.button !== 0) return;
    press = { x: across(event), about: event.target.about };
    chart.setPointerCapture(event.pointerId);
  };
  chart.onpointermove = (event) => {
    showDrag(dragged(event));
    const { about } = event.target;
    if (about) showTooltip(about.words ?? describe(about.m), event);
    else hideTooltip();
  };
  chart.onpointerleave = hideTooltip;
  chart.onpointercancel = () => showDrag((press = null));
  chart.onpointerup = (event) => {
    if (!press) return;
    const [span, { about }] = [dragged(event), press];
    showDrag((press = null));
    // Each click draws the chart anew, so the browser's own double click would lose its target.
    if (span) view.range = span.map(view.scale.timeAt);
    else if (event.timeStamp - lastClick < 300) view.range = DAY;
    else view.selected = about?.m ?? view.selected;
    lastClick = span ? -Infinity : event.timeStamp;
    moveRange(1, 0);
    drawGantt();
  };
}
