// How the search went, as HistorySection and LineageSection send it.

// Where the numbers are in their rows. The first of each row is the x of its chart.
const historyColumns =
  { generation: 0, bestFitness: 1, medianFitness: 2, bestSize: 3, meanSize: 4, species: 5, bestError: 6 };
const errorColumn = 1;

// Plotly's name for a line that holds its value until the next point.
const steps = "hv";

// The slider's generations, and the run that they are of.
let course = {};

const openTables = new Map();

function line(rows, at, name, shape = "linear") {
  return { x: column(rows, 0), y: column(rows, at), name, mode: "lines", line: { shape } };
}

// One point is no course.
function showCourse(id, traces, xTitle, yTitle, axes = {}) {
  const [first] = traces;
  const hasCourse = first?.x.length > 1;
  byId(id).parentElement.hidden = !hasCourse;
  if (hasCourse) {
    chart(id, traces, xTitle, yTitle, { x: countAxis(first.x), ...axes });
  }
}

// A policy's error is its return with the sign turned.
function asReturns(trace) {
  return { ...trace, y: trace.y.map(error => -error) };
}

function showGenerations({ history, isPolicy, errorMeaning }) {
  const returns = asReturns(line(history, historyColumns.bestError, "best"));
  showCourse("returns", isPolicy ? [returns] : [], "generation", "mean return");

  const best = line(history, historyColumns.bestFitness, "best", steps);
  const median = line(history, historyColumns.medianFitness, "median");
  showCourse("fitness", [best, median], "generation", "fitness", { y: scaleFor([...best.y, ...median.y]) });
  byId("fitnessNote").textContent =
    `The ${errorMeaning}, plus the size penalty. Lower is better. It can rise where a generation is scored anew.`;

  const sizes = [line(history, historyColumns.bestSize, "best", steps), line(history, historyColumns.meanSize, "mean")];
  showCourse("size", sizes, "generation", "parameters", { y: countAxisFromZero(sizes.flatMap(size => size.y)) });

  const species = line(history, historyColumns.species, "species");
  showCourse("species", [species], "generation", "species", { y: countAxisFromZero(species.y) });
}

function showFront({ front, errorMeaning }) {
  const trace = { ...line(front, errorColumn, "front", steps), mode: "lines+markers" };
  const sizes = scaleFor(trace.x);
  const axes = { x: sizes.type === "log" ? sizes : countAxis(trace.x), y: scaleFor(trace.y) };
  showCourse("front", [trace], "parameters", "error", axes);
  byId("frontNote").textContent = `No smaller genome beats these. The error is the ${errorMeaning}.`;
}

function showCurve({ curve, curveNote, isPolicy, hasRows }) {
  const trace = line(curve ?? [], errorColumn, "error");
  byId("curveNote").textContent = curveNote ?? "";
  if (isPolicy) {
    showCourse("curve", [asReturns(trace)], "steps", "mean return");
  } else {
    showCourse("curve", [trace], hasRows ? "samples" : "calls", "error", { y: scaleFor(trace.y) });
  }
}

// What the reader has opened or closed stays so when new data comes.
function foldedTable(key, title, [header, ...rows], isOpenAtFirst) {
  const details = make("details", [make("summary", title), make("div", table(header, rows), "scroll")]);
  details.open = openTables.get(key) ?? isOpenAtFirst;
  details.firstChild.addEventListener("click", () => openTables.set(key, !details.open));
  return details;
}

function operatorParts({ operators: [header, ...rows], operatorsUsed }, key) {
  const [used, others] = [rows.slice(0, operatorsUsed), rows.slice(operatorsUsed)];
  return [
    used.length > 0 && foldedTable(`${key} used`, "Which operators paid", [header, ...used], true),
    others.length > 0 && foldedTable(`${key} others`, "The operators that made no step here", [header, ...others], false),
  ].filter(Boolean);
}

function lineageParts(lineage, key) {
  const [header, ...rows] = lineage.steps;
  return [
    make("h3", lineage.title),
    make("ul", lineage.milestones.map(milestone => make("li", milestone))),
    ...lineage.notes.map(note => make("p", note, "note")),
    foldedTable(`${key} steps`, lineage.stepsTitle, [header, ...rows.toReversed()], true),
    ...operatorParts(lineage, key),
  ];
}

function showLineages({ lineages, aboutGains }) {
  byId("lineages").replaceChildren(...lineages.flatMap((lineage, at) => lineageParts(lineage, lineages.length - at)));
  byId("aboutGains").textContent = aboutGains;
}

function showGeneration() {
  const number = Number(byId("slider").value);
  const best = course.bests.findLast(entry => entry.from <= number);
  byId("generation").textContent = number;
  byId("about").textContent = `${best.hash}, fitness ${course.fitnesses[number]}: ${best.outline}.`;
  byId("descent").textContent = best.descent;
  showSvg("drawing", best.svg);
}

function extendSlider({ run, bests, fitnesses }) {
  const slider = byId("slider");
  const followsNewest = !course.bests || course.run !== run || slider.value === slider.max;
  course = { run, bests, fitnesses };
  slider.max = fitnesses.length - 1;
  slider.hidden = fitnesses.length === 1;
  if (followsNewest) {
    slider.value = slider.max;
  }
  showGeneration();
}

function showHistory(data) {
  if (!showIf("history", data.history)) {
    return;
  }

  showLineages(data);
  extendSlider(data);
  showGenerations(data);
  showFront(data);
  showCurve(data);
  showIf("workerSection", data.workers.length > 0);
  byId("workers").replaceChildren(table(["worker", "evaluations", "share"], data.workers));
}

byId("slider").addEventListener("input", showGeneration);

