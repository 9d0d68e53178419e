// The columns that matter, and the classes' probabilities, as EvaluationSection sends them.

const pixelsOfABar = 26;
const pixelsAroundBars = 80;
const shareAxis = { range: [-0.02, 1.02], tickformat: ".0%" };

function showImportance(evaluation) {
  if (!showIf("importanceSection", evaluation?.importance.length > 0)) {
    return;
  }

  const { importance, importanceNote, measure } = evaluation;
  const area = make("div", [], "chart");
  area.style.height = `${pixelsAroundBars + pixelsOfABar * importance.length}px`;
  byId("importanceNote").textContent = importanceNote;
  replaceCharts("importance", [area]);

  const places = importance.map((_, at) => at);
  const bars = { type: "bar", orientation: "h", x: importance.map(one => one.loss), y: places, hoverinfo: "x" };
  const names = { tickvals: places, ticktext: importance.map(one => label(one.column)), autorange: "reversed", showgrid: false };
  chart(area, [bars], `growth of the ${measure}`, "", { y: names, x: { rangemode: "tozero" }, showlegend: false });
}

function drawCalibration(area, { calibration }) {
  const diagonal = { x: [0, 1], y: [0, 1], mode: "lines", line: { color: grey, width: 1 }, hoverinfo: "skip" };
  const bins = {
    x: calibration.map(bin => bin.probability),
    y: calibration.map(bin => bin.share),
    text: calibration.map(bin => `${bin.rows} rows`),
    mode: "lines+markers",
    line: { color: palette[0] },
  };
  chart(area, [diagonal, bins], "probability given", "came true", { x: shareAxis, y: shareAxis, showlegend: false });
}

function drawThresholds(area, { thresholds }, suggested) {
  const line = (key, name) => ({ x: thresholds.map(point => point.threshold), y: thresholds.map(point => point[key]), name, mode: "lines" });
  const mark = { type: "line", x0: suggested, x1: suggested, yref: "paper", y0: 0, y1: 1, line: { color: grey, width: 1, dash: "dot" } };
  const traces = [line("precision", "precision"), line("recall", "recall"), line("f1", "F1")];
  chart(area, traces, "threshold", "", { x: { range: [0, 1] }, y: shareAxis, shapes: suggested ? [mark] : [] });
}

function showProbabilities(evaluation) {
  if (!showIf("probabilitySection", evaluation?.classes.length > 0)) {
    return;
  }

  const { classes, suggestion, suggestedThreshold } = evaluation;
  const chartCount = curves => curves.thresholds.length > 0 ? 2 : 1;
  const areas = classes.map(curves => Array.from({ length: chartCount(curves) }, () => make("div", [], "chart")));
  byId("probabilityNote").textContent = `On the held-out rows. ${suggestion ?? ""}`;
  replaceCharts("probabilities", classes.flatMap((curves, at) => [make("h3", curves.headline), make("div", areas[at], "pair")]));
  for (const [at, [calibration, thresholds]] of areas.entries()) {
    drawCalibration(calibration, classes[at]);
    if (thresholds) {
      drawThresholds(thresholds, classes[at], suggestedThreshold);
    }
  }
}

function showScoresByExpert(evaluation) {
  if (showIf("byExpertSection", evaluation?.expertRows.length > 0)) {
    byId("byExpert").replaceChildren(table(["expert", "held out", "the model's score"], evaluation.expertRows));
  }
}
