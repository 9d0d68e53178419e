// In the order in which StudyPage sends a rule's shares.
const shareLines = [
  { name: "A on copy", color: palette[0], dash: "solid" },
  { name: "A on invert", color: palette[0], dash: "dot" },
  { name: "B on copy", color: palette[1], dash: "solid" },
  { name: "B on invert", color: palette[1], dash: "dot" },
];

// Keeps a line at 0 or 1 clear of the chart's edge.
const shareMargin = 0.03;

// Of lines that share their steps.
function rowsOf(lines) {
  const rows = lines[0].x.map((step, at) => [step, ...lines.map(line => line.y[at])]);
  return [["samples", ...lines.map(line => line.name)], ...rows];
}

function showCurves(rules, steps, measure) {
  const curves = rules.map(rule => ({ x: steps, y: rule.curve, name: rule.name, mode: "lines" }));
  chart("curves", curves, "samples", measure, { x: countAxis(steps), y: { rangemode: "tozero" } });
  offerChart(byId("curves"), "learning-curves", rowsOf(curves));
}

function showShares({ name: rule, shares }, steps) {
  const panel = make("div", [], "chart");
  byId("shares").append(make("section", [make("h2", rule), panel]));

  const lines = shares.map((y, at) => {
    const { name, color, dash } = shareLines[at];
    return { x: steps, y, name, mode: "lines", line: { color, dash } };
  });
  chart(panel, lines, "samples", "share of wins", { x: countAxis(steps), y: { range: [-shareMargin, 1 + shareMargin] } });
  offerChart(panel, `shares-${rule}`, rowsOf(lines));
}

function show(data) {
  byId("about").textContent = data.about;
  byId("separationsNote").textContent = data.separationsNote;
  showSavableTable("separations", data.separations);
  showCurves(data.rules, data.steps, data.measure);

  const rulesWithExperts = data.rules.filter(rule => rule.shares);
  showIf("sharesNote", rulesWithExperts.length > 0);
  rulesWithExperts.forEach(rule => showShares(rule, data.steps));
  return markReady();
}

embeddedData().then(show);
