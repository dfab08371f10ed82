// What all the charts share: elements, times, colours and the tooltip.

const $ = (id) => document.getElementById(id);

// Children that are strings become text nodes, so no id or name can become markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Plotly reads its labels as a subset of HTML.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const figure = (number) => Math.round(number).toLocaleString("en-GB");
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const shortened = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();
const FONT = "Arial, Helvetica, sans-serif";

function textWidth(text, size) {
  if (!widths.has(text)) {
    ruler.font = `10px ${FONT}`;
    widths.set(text, ruler.measureText(text).width / 10);
  }
  return widths.get(text) * size;
}

function timeOfDay(seconds) {
  const s = seconds < 0 ? ((seconds % 86400) + 86400) % 86400 : seconds;
  const parts = [Math.floor(s / 3600), Math.floor(s / 60) % 60, ...(s % 60 ? [s % 60] : [])];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

const clock = (seconds) => timeOfDay(seconds) + (seconds < 0 ? " the day before" : "");

function duration(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return [hours && `${hours} h`, minutes && `${minutes} min`, seconds % 60 && `${seconds % 60} s`].filter(Boolean).join(" ") || "0 min";
}

// Round times that leave each label room on an axis so many pixels wide.
function timeAxis([from, to], pixels) {
  const step = 60 * ([1, 2, 5, 10, 15, 30, 60, 120, 180, 240].find((m) => (m * 60 * pixels) / (to - from) >= 52) ?? 360);
  const tickvals = [];
  for (let time = Math.ceil(from / step) * step; time <= to; time += step) tickvals.push(time);
  return { range: [from, to], tickvals, ticktext: tickvals.map(timeOfDay), zeroline: false, gridcolor: "#e3e7ec" };
}

// Paul Tol's muted scheme, made for colour-blind readers, each with the ink that reads on it.
const PALETTE = [
  ["#88CCEE", "#000"], ["#DDCC77", "#000"], ["#332288", "#fff"], ["#CC6677", "#000"], ["#117733", "#fff"],
  ["#882255", "#fff"], ["#44AA99", "#000"], ["#999933", "#000"], ["#AA4499", "#fff"],
];
const GREY = ["#DDDDDD", "#000"];
const INK = "#1c2430";

// The page holds Plotly as text, and runs it only when a chart first needs it.
function plotly() {
  if (!window.Plotly) document.head.append(element("script", { textContent: $("plotly-source").textContent }));
  return Plotly;
}

function draw(id, traces, layout) {
  const common = {
    font: { family: FONT, size: 12, color: INK },
    margin: { l: 56, r: 16, t: 30, b: 40 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hovermode: "closest",
    width: $(id).clientWidth,
    height: 340,
  };
  return plotly().react(id, traces, { ...common, ...layout }, { displayModeBar: false, showTips: false });
}

// Show some lines beside the pointer.
function showTooltip(lines, { clientX, clientY }) {
  const tooltip = $("tooltip");
  tooltip.replaceChildren(...lines.map((line) => element("div", {}, line)));
  tooltip.hidden = false;
  const above = clientY + 18 + tooltip.offsetHeight > innerHeight;
  tooltip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - tooltip.offsetWidth - 24))}px`;
  tooltip.style.top = `${clientY + (above ? -tooltip.offsetHeight - 10 : 18)}px`;
}

function hideTooltip() {
  $("tooltip").hidden = true;
}

// On one of Plotly's charts, for the lines that `describe(customdata)` gives.
function addTooltip(id, describe) {
  $(id).on("plotly_hover", ({ points, event }) => showTooltip(describe(points[0].customdata), event));
  $(id).on("plotly_unhover", hideTooltip);
}
