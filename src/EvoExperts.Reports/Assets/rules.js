// The readable model, as RulesSection sends it.

const fullBarPixels = 100;

// A chart is high enough to name each level on its axis.
const pixelsOfALevel = 16;
const pixelsAroundAPlot = 130;

function shareOf(expert) {
  const bar = make("span", [], "bar");
  Object.assign(bar.style, { width: `${fullBarPixels * expert.share}px`, background: expert.colour });
  return make("span", [bar, expert.percent], "share");
}

// A line breaks between its terms, unless one is too long for any line.
function formula(lines) {
  const termsOf = line => line.trim().split(/ (?=[+-] )(?![^(]*\))/).flatMap(term => [make("span", term), " "]);
  return make("div", lines.map(line => make("div", termsOf(line), line.startsWith(" ") ? "continued" : "")), "formula");
}

function ruleCard(expert, cases) {
  const heading = make("div", [make("b", expert.name), " ", shareOf(expert), make("div", `of the ${cases}`, "note")]);
  const lines = expert.equations.flatMap(equation => equation.split("\n"));
  const card = make("div", [heading, make("div", [make("div", expert.when), formula(lines)])], "rule");
  card.style.borderColor = expert.colour;
  return card;
}

function showRuleCards({ experts, cases, scores }) {
  const cards = experts.map(expert => ruleCard(expert, cases));
  byId("rules").replaceChildren(...cards, formula(scores));
}

function showMap(rules) {
  if (!showIf("mapSection", rules.map)) {
    return;
  }

  const { across, up, takers, note } = rules.map;
  const traces = rules.experts.map((expert, at) => ({
    x: across.values.filter((_, row) => takers[row] === at),
    y: up.values.filter((_, row) => takers[row] === at),
    name: expert.name,
    mode: "markers",
    marker: { size: 6, color: expert.colour, line: dotOutline },
  }));

  byId("mapNote").textContent = note;
  byId("map").style.minHeight = `${pixelsAroundAPlot + pixelsOfALevel * (up.levels?.length ?? 0)}px`;
  chart("map", traces, label(across.name), label(up.name), { x: columnAxis(across), y: columnAxis(up) });
}

function showCurves(rules) {
  const areas = rules.curves.map(() => make("div", [], "chart"));
  const captionOf = curve => make("figcaption", [make("b", curve.output), ` along ${curve.column}`]);
  showIf("curvesSection", areas.length > 0);
  replaceCharts("curves", rules.curves.map((curve, at) => make("figure", [captionOf(curve), areas[at]])));

  rules.curves.forEach((curve, at) => {
    const traces = curve.lines.map(({ expert, x, y }) => ({
      x,
      y,
      name: rules.experts[expert].name,
      mode: "lines+markers",
      showlegend: rules.experts.length > 1,
      line: { color: rules.experts[expert].colour },
    }));
    chart(areas[at], traces, "", "", { x: columnAxis(curve), margin: { l: 30, r: 12, t: 28, b: 24 } });
  });
}

function costTrace(points, name, style) {
  return { x: points.map(point => point.size), y: points.map(point => point.error), name, mode: "markers", ...style };
}

function showCost(rules) {
  const isLonePoint = rules.counts.length === 1 && !rules.full;
  if (!showIf("costSection", !isLonePoint)) {
    return;
  }

  const described = points => points.map(point => `${point.experts} expert${point.experts === 1 ? "" : "s"}`);
  const shown = rules.counts.filter(point => point.isShown);
  const traces = [
    costTrace(rules.counts, "rules", {
      mode: "markers+text",
      text: rules.counts.map(point => point.experts),
      textposition: "middle right",
      cliponaxis: false,
      hovertext: described(rules.counts),
    }),
    costTrace(shown, described(shown)[0], { marker: { size: 12 } }),
  ];
  if (rules.full) {
    traces.push(costTrace([rules.full], "full model", { marker: { size: 12, symbol: "diamond" } }));
  }

  const axes = { x: scaleFor(traces.flatMap(trace => trace.x)), y: scaleFor(traces.flatMap(trace => trace.y)) };
  byId("costNote").textContent = rules.costNote;
  chart("cost", traces, "numbers in the model", rules.measure, axes);
}

function showRules(rules) {
  showIf("readable", rules);
  if (!showIf("ruleSection", rules)) {
    return;
  }

  byId("headline").textContent = rules.headline;
  showEach("outline", "p", rules.outline);
  showEach("legend", "p", rules.legend);
  showEach("verdict", "p", rules.verdict);
  showRuleCards(rules);
  showCost(rules);
  showMap(rules);
  showCurves(rules);
  showSvg("network", rules.svg);
}

