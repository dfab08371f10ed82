// The print layout: one block for each unit that the filters show. It is built only when it is wanted.

function printedStep(m, unit) {
  const others = m.units.filter((other) => other !== unit).map(({ id }) => id).join(", ");
  const position = others && m.ordered && `${m.units.indexOf(unit) + 1} of ${m.units.length} from the front`;
  const yard = yardVisits(unit).some(([arrival]) => arrival === m);
  const notes = [m.retimed, m.short && `${counted(m.short, "seat")} short`, others && `with ${others}`, position, yard && "to the yard", unit.shunted.includes(m) && "shunt before", m.couplings && "couple before", m.decouplings && "decouple after"];
  const train = isTrip(m) ? element("span", {}, element("b", {}, trainName(m)), ...idBeside(m)) : "empty";
  const cells = [train, m.from.name, clock(m.departs), m.to.name, clock(m.arrives), formation(m), notes.filter(Boolean).join("; ")];
  return element("tr", { className: isTrip(m) ? "" : "empty-run" }, ...cells.map((cell) => element("td", {}, cell)));
}

// Every diagram has the same columns, each as wide as its longest text, up to a limit. The notes get the rest. In points.
function printedWidths() {
  const widest = (most, widthOf) => Math.min(movements.reduce((width, m) => Math.max(width, widthOf(m)), 31), most) + 9;
  const train = (m) => (isTrip(m) ? 1.1 * textWidth(trainName(m), 8.5) + (m.number ? textWidth(` ${m.trip}`, 8) : 0) : 0);
  const place = widest(84, (m) => Math.max(textWidth(m.from.name, 8.5), textWidth(m.to.name, 8.5)));
  return [widest(120, train), place, 42, place, 42, widest(64, (m) => Math.max(textWidth(formation(m), 8.5), 41))];
}

const printedServices = ({ services }) => services.map(({ service, start_s }) => `${service} at ${clock(start_s)}`).join(", ");

function printedDiagram(unit, widths) {
  const booked = unit.bookings.map((each) => ` Booking ${bookingName(each)} at ${each.place}, ${each.starts} to ${each.ends}.`).join("");
  const block = (words, ...rest) => element("div", { className: "diagram" }, element("h3", {}, unitAndDiagram(unit), " ", element("span", {}, words + booked)), ...rest);
  if (isIdle(unit)) return block(`Type ${unit.type}. Idle at ${places.get(unit.startsAt).name}${unit.services.length ? `, with ${printedServices(unit)}` : ""}.`);
  const km = unit.steps.reduce((sum, m) => sum + m.km, 0);
  const words = `Type ${unit.type}. ${unit.steps[0].from.name} to ${unit.steps.at(-1).to.name}, ` +
    `${counted(unit.steps.filter(isTrip).length, "trip")}${km ? `, ${figure(km)} km` : ""}.` +
    (unit.services.length ? ` Then ${printedServices(unit)}.` : "");
  const headings = ["Train", "From", "Departs", "To", "Arrives", "Formation", "Notes"]
    .map((text, column) => element("th", widths[column] ? { style: `width:${widths[column]}pt` } : {}, text));
  return block(words,
    element("table", {},
      element("thead", {}, element("tr", {}, ...headings)),
      element("tbody", {}, ...unit.steps.map((m) => printedStep(m, unit)))));
}

function layOutForPrint() {
  const [{ shown }, widths] = [filtered(), printedWidths()];
  const heading = shown.length < charted.length ? `${figure(shown.length)} of the ${figure(charted.length)} unit diagrams` : "Unit diagrams";
  $("page-day").textContent = days.length > 1 ? ` · diagrams of ${today.label}` : "";
  $("printed").replaceChildren(element("h2", {}, heading + (days.length > 1 ? `, ${today.label}` : "")), ...shown.map((unit) => printedDiagram(unit, widths)));
  for (const warnings of document.querySelectorAll("#summary details")) warnings.open = true;
}

function startPrinting() {
  addEventListener("beforeprint", layOutForPrint);
  matchMedia("print").addEventListener("change", ({ matches }) => matches && layOutForPrint());
  $("print").onclick = () => print();
}
