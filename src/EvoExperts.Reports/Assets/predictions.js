// Predictions against the truth, as PredictionsSection sends them.

const heatOfCommonestAnswer = 0.6;

// A larger matrix cannot be read, so its commonest confusions are listed instead.
const mostClassesOfAMatrix = 30;
const mostConfusionsListed = 30;

// Longer names stand only before the rows, or on a narrow screen below them, and the columns have their numbers.
const mostLettersOfAHeader = 48;

function confusionMatrix({ classes, counts, recalls }) {
  const cells = classes.map(() => classes.map(() => 0));
  for (const [truth, answer, count] of counts) {
    cells[truth][answer] = count;
  }

  const areNumbered = classes.join("").length > mostLettersOfAHeader;
  const rows = classes.map((name, truth) => {
    const largest = Math.max(1, ...cells[truth]);
    const heats = cells[truth].map(count => heat(count || "", blue, heatOfCommonestAnswer * Math.sqrt(count / largest)));
    return [make("th", areNumbered ? [truth + 1, make("span", `. ${name}`, "onWide")] : name), recalls[truth], ...heats];
  });
  const columns = classes.map((name, at) => make("th", areNumbered ? at + 1 : name, "heat"));
  const corner = make("th", areNumbered ? make("span", "true \\ predicted", "onWide") : "true \\ predicted");
  const key = [make("p", "Each row is a true class, and each column a predicted one."), make("ol", classes.map(name => make("li", name)))];
  return [table([corner, "recall", ...columns], rows), ...areNumbered ? [make("div", key, "note onNarrow")] : []];
}

function commonestConfusions({ classes, counts, recalls }) {
  const confusions = counts.filter(([truth, answer]) => truth !== answer).toSorted((one, other) => other[2] - one[2]);
  const rows = confusions.slice(0, mostConfusionsListed)
    .map(([truth, answer, count]) => [classes[truth], recalls[truth], classes[answer], count]);
  return table(["true", "its recall", "most often taken for", "rows"], rows);
}

function drawScatter(area, pairs) {
  const truth = column(pairs, 0);
  const points = { x: truth, y: column(pairs, 1), mode: "markers", marker: { size: 4, opacity: 0.5 } };
  const diagonal = { x: extent(truth), y: extent(truth), mode: "lines", line: { color: grey, width: 1 } };
  chart(area, [points, diagonal], "truth", "prediction", { showlegend: false });
}

function targetPanel(target) {
  const title = make("h3", target.score ? `${target.name}: ${target.score}` : target.name);
  if (!target.counts) {
    return make("div", [title, make("div", [], "chart")]);
  }

  const shown = target.classes.length > mostClassesOfAMatrix ? commonestConfusions(target) : confusionMatrix(target);
  return make("div", [title, make("div", shown, "wide confusion")], "whole");
}

function showPredictions(predictions) {
  if (!showIf("predictionSection", predictions)) {
    return;
  }

  byId("predictionNote").textContent = predictions.note;
  const panels = predictions.targets.map(targetPanel);
  replaceCharts("predictions", panels);
  for (const [at, { pairs }] of predictions.targets.entries()) {
    if (pairs) {
      drawScatter(panels[at].lastChild, pairs);
    }
  }
}

function heldOutShade({ firstHeldOut, rows }) {
  const shade = { type: "rect", x0: firstHeldOut, x1: rows.at(-1), yref: "paper", y0: 0, y1: 1, layer: "below" };
  return firstHeldOut ? [{ ...shade, fillcolor: "rgba(242, 183, 5, 0.15)", line: { width: 0 } }] : [];
}

// The values above and the error below share the rows, and so the reader's zoom.
function drawOverTime(area, target, overTime, { truth, predictions, errors }) {
  const hasClasses = target.classes.length > 0;
  const style = hasClasses ? { mode: "markers" } : { mode: "lines" };
  const traces = [
    { ...style, x: overTime.rows, y: truth, name: "truth", line: { color: "#aab6c2", width: 2 }, marker: { size: 9 } },
    { ...style, x: overTime.rows, y: predictions, name: "prediction", line: { color: palette[0], width: 1 }, marker: { size: 3 } },
    { x: overTime.stretches, y: errors, name: "error", mode: "lines", line: { color: palette[1] }, yaxis: "y2" },
  ];
  chart(area, traces, "row", "", {
    x: { ...countAxis(overTime.rows), anchor: "y2" },
    y: { ...columnAxis({ levels: hasClasses && target.levels }), domain: [0.36, 1] },
    yaxis2: axis(hasClasses ? "error rate" : "RMSE", { domain: [0, 0.28], rangemode: "tozero" }),
    shapes: heldOutShade(overTime),
  });
}

function showOverTime(predictions) {
  if (!showIf("timeSection", predictions?.overTime)) {
    return;
  }

  const { overTime, targets } = predictions;
  const areas = targets.map(() => make("div", [], "chart high"));
  byId("timeNote").textContent = overTime.note;
  replaceCharts("overTime", targets.flatMap((target, at) => [make("h3", target.name), areas[at]]));
  targets.forEach((target, at) => drawOverTime(areas[at], target, overTime, overTime.targets[at]));
}

