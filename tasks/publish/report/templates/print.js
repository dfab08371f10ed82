// The print layout: one block for each unit that the filters show. It is built only when it is wanted.

function printedStep(m, unit) {
  const others = m.units.filter((other) => other !== unit).map(({ id }) => id).join(", ");
  const position = others && m.ordered && `${m.units.indexOf(unit) + 1} of ${m.units.length} from the front`;
  const yard = yardVisits(unit).some(([arrival]) => arrival === m);
  const notes = [others && `with ${others}`, position, yard && "to the yard", unit.shunted.includes(m) && "shunt before", m.couplings && "couple before", m.decouplings && "decouple after"];
  const cells = [m.trip ?? "empty", m.from.name, clock(m.departs), m.to.name, clock(m.arrives), m.formation, notes.filter(Boolean).join("; ")];
  return element("tr", { className: isTrip(m) ? "" : "empty-run" }, ...cells.map((cell) => element("td", {}, cell)));
}

function printedDiagram(unit) {
  const km = unit.steps.reduce((sum, m) => sum + m.km, 0);
  const words = `Type ${unit.type}. ${unit.steps[0].from.name} to ${unit.steps.at(-1).to.name}, ` +
    `${counted(unit.steps.filter(isTrip).length, "trip")}${km ? `, ${figure(km)} km` : ""}.` +
    unit.services.map(({ service, start_s }) => ` Then ${service} at ${clock(start_s)}.`).join("");
  const headings = ["Trip", "From", "Departs", "To", "Arrives", "Formation", "Notes"].map((text) => element("th", {}, text));
  return element("div", { className: "diagram" },
    element("h3", {}, unitAndDiagram(unit), element("span", {}, words)),
    element("table", {},
      element("thead", {}, element("tr", {}, ...headings)),
      element("tbody", {}, ...unit.steps.map((m) => printedStep(m, unit)))));
}

function layOutForPrint() {
  const { shown } = filtered();
  const heading = shown.length < units.length ? `${figure(shown.length)} of the ${figure(units.length)} unit diagrams` : "Unit diagrams";
  $("printed").replaceChildren(element("h2", {}, heading + (days.length > 1 ? `, ${today.label}` : "")), ...shown.map(printedDiagram));
  for (const warnings of document.querySelectorAll("#summary details")) warnings.open = true;
}

function startPrinting() {
  addEventListener("beforeprint", layOutForPrint);
  matchMedia("print").addEventListener("change", ({ matches }) => matches && layOutForPrint());
  $("print").onclick = () => print();
}
