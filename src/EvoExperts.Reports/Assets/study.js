// In the order in which StudyPage sends a rule's shares.
const shareLines = [
  { name: "A on copy", color: palette[0], dash: "solid" },
  { name: "A on invert", color: palette[0], dash: "dot" },
  { name: "B on copy", color: palette[1], dash: "solid" },
  { name: "B on invert", color: palette[1], dash: "dot" },
];

// Keeps a line at 0 or 1 clear of the chart's edge.
const shareMargin = 0.03;

function showCurves(rules, steps, measure) {
  const curves = rules.map(rule => ({ x: steps, y: rule.curve, name: rule.name, mode: "lines" }));
  chart("curves", curves, "samples", measure, { y: { rangemode: "tozero" } });
}

function addPanel(title) {
  const panel = make("div", undefined, { height: "240px" });
  const section = make("section");
  section.append(make("h2", title), panel);
  byId("shares").append(section);
  return panel;
}

function showShares(panel, shares, steps) {
  const lines = shares.map((y, at) => {
    const { name, color, dash } = shareLines[at];
    return { x: steps, y, name, mode: "lines", line: { color, dash } };
  });
  chart(panel, lines, "samples", "share of wins", { y: { range: [-shareMargin, 1 + shareMargin] } });
}

function show(data) {
  byId("about").textContent = data.about;
  showCurves(data.rules, data.steps, data.measure);

  // A chart takes its panel's width, which is only settled once all the panels are in the grid.
  const rulesWithExperts = data.rules.filter(rule => rule.shares);
  byId("sharesNote").hidden = rulesWithExperts.length === 0;
  const panels = rulesWithExperts.map(rule => addPanel(rule.name));
  for (const [at, rule] of rulesWithExperts.entries()) {
    showShares(panels[at], rule.shares, data.steps);
  }

  document.body.dataset.ready = "yes";
}

embeddedData().then(show);
