// The readable model, as RulesSection sends it.

const fullBarPixels = 100;
const dotOutline = { color: "rgba(34, 48, 60, 0.45)", width: 0.5 };

function shareCell(expert) {
  const bar = make("span", undefined, { width: `${fullBarPixels * expert.share}px`, background: expert.colour });
  bar.className = "bar";

  const cell = make("td", bar, { whiteSpace: "nowrap" });
  cell.append(`${Math.round(100 * expert.share)}%`);
  return cell;
}

function showRuleTable(rules) {
  const rows = rules.experts.map(expert =>
    [make("th", expert.name), shareCell(expert), expert.when, expert.equations.join("\n")]);
  const scores = table(null, rules.scores.map(score => [score]));
  byId("rules").replaceChildren(table(["", rules.cases, "when", "formula"], rows), scores);
}

function mapAxis(described) {
  if (described.isDate) {
    return { type: "date", tickformat: "" };
  }
  if (!described.levels) {
    return {};
  }
  return { tickvals: described.levels.map((_, at) => at), ticktext: described.levels.map(withoutMarkup) };
}

function showMap(rules) {
  byId("map").parentElement.hidden = !rules.map;
  if (!rules.map) {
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
  chart("map", traces, withoutMarkup(across.name), withoutMarkup(up.name), { x: mapAxis(across), y: mapAxis(up) });
}

function showCurves(rules) {
  const holder = byId("curves");
  holder.parentElement.hidden = rules.curves.length === 0;
  [...holder.children].forEach(old => Plotly.purge(old));
  holder.replaceChildren(...rules.curves.map(() => make("div")));

  rules.curves.forEach((curve, at) => {
    const traces = curve.lines.map(({ expert, x, y }) => ({
      x,
      y,
      name: rules.experts[expert].name,
      mode: "lines+markers",
      showlegend: rules.experts.length > 1,
      line: { color: rules.experts[expert].colour },
    }));
    chart(holder.children[at], traces, withoutMarkup(curve.column), withoutMarkup(curve.output), { x: mapAxis(curve) });
  });
}

function costTrace(points, name, style) {
  return { x: points.map(point => point.size), y: points.map(point => point.error), name, mode: "markers", ...style };
}

function showCost(rules) {
  const isLonePoint = rules.counts.length === 1 && !rules.full;
  byId("cost").parentElement.hidden = isLonePoint;
  if (isLonePoint) {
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
  byId("readable").hidden = !rules;
  if (!rules) {
    return;
  }

  byId("headline").textContent = rules.headline;
  byId("outline").replaceChildren(...rules.outline.map(line => make("p", line, { whiteSpace: "pre-wrap" })));
  byId("legend").replaceChildren(...rules.legend.map(sentence => make("p", sentence)));
  byId("verdict").replaceChildren(...rules.verdict.map(sentence => make("p", sentence)));
  showRuleTable(rules);
  // The map takes its width from what the cost leaves.
  showCost(rules);
  showMap(rules);
  showCurves(rules);
  showSvg("network", rules.svg);
}
