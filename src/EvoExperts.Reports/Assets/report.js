// Where the numbers are in the rows that RunReport sends. The first of each row is the x of its chart.
const historyColumns =
  { generation: 0, bestFitness: 1, medianFitness: 2, bestSize: 3, meanSize: 4, species: 5, bestError: 6 };
const frontColumns = { size: 0, error: 1 };
const curveColumns = { samples: 0, error: 1 };
const pairColumns = { target: 0, prediction: 1 };

const blue = "31, 111, 235";
const orange = "227, 98, 9";
// A darker cell would hide its text.
const mostHeat = 0.7;
const heatPerDeviation = 0.45;
const heatOfCommonestAnswer = 0.6;

// Plotly's name for a line that holds its value until the next point.
const steps = "hv";

const leastPauseMilliseconds = 1000;
// Asking rarely when answers are slow leaves the cores to the search.
const pausePerAnswerTime = 5;

let data = {};

function column(rows, at) {
  return rows.map(row => row[at]);
}

function line(rows, at, name, shape = "linear") {
  return {
    x: column(rows, 0),
    y: column(rows, at),
    name,
    mode: rows.length > 1 ? "lines" : "markers",
    line: { shape },
  };
}

function heat(text, strength) {
  const colour = strength < 0 ? blue : orange;
  const opacity = Math.min(mostHeat, Math.abs(strength));
  const cell = make("td", text, { background: `rgba(${colour}, ${opacity})` });
  cell.className = "heat";
  return cell;
}

function showGeneration() {
  const number = Number(byId("slider").value);
  const best = data.bests.findLast(entry => entry.from <= number);
  byId("generation").textContent = number;
  byId("about").textContent = best.about;
  byId("changes").textContent = best.changes;
  showSvg("drawing", best.svg);
}

function expertRow(expert) {
  const means = expert.means.map(([text, departure]) => heat(text, departure * heatPerDeviation));
  return [make("th", expert.name), shareCell(expert), ...means];
}

function expertSection(section) {
  const means = table(["", "rows", ...section.columns], section.experts.map(expertRow));
  const words = make("ul");
  words.append(...section.experts.map(expert => make("li", expert.words)));

  return [make("h3", section.title), make("p", section.about), make("div", means, { overflowX: "auto" }), words];
}

function expertsNote() {
  if (!data.experts) {
    return "This run learns a task of your own. "
      + "Name its assembly with --plugin to see this part and the learning curve.";
  }
  return "The tables give each input's mean over an expert's rows: "
    + "orange where that is above the mean of all rows, blue where it is below.";
}

function showExperts() {
  const note = make("p", expertsNote());
  note.className = "note";

  const sections = data.experts ?? [];
  byId("expertSection").hidden = !data.hasRows || data.experts?.length === 0;
  byId("experts").replaceChildren(note, ...sections.flatMap(expertSection));
}

function confusionRow(trueClass, counts) {
  const largest = Math.max(1, ...counts);
  const cells = counts.map(count => {
    const strength = heatOfCommonestAnswer * Math.sqrt(count / largest);
    // Negative, to be blue.
    return heat(count || "", -strength);
  });
  return [make("th", trueClass), ...cells];
}

function showConfusion(area, pairs) {
  const counts = data.classes.map(() => data.classes.map(() => 0));
  for (const [truth, answer] of pairs) {
    counts[truth][answer]++;
  }

  const rows = data.classes.map((trueClass, at) => confusionRow(trueClass, counts[at]));
  area.className = "scroll";
  area.replaceChildren(table(["true \\ predicted", ...data.classes], rows));
}

function showScatter(area, pairs) {
  const targets = column(pairs, pairColumns.target);
  const points = {
    x: targets,
    y: column(pairs, pairColumns.prediction),
    mode: "markers",
    marker: { size: 4, opacity: 0.5 },
    showlegend: false,
  };

  const ends = [Math.min(...targets), Math.max(...targets)];
  const diagonal = {
    x: ends,
    y: ends,
    mode: "lines",
    line: { color: "#57606a", width: 1 },
    showlegend: false,
  };

  area.className = "chart";
  chart(area, [points, diagonal], "target", "prediction");
}

function showPairs() {
  byId("pairSection").hidden = !data.hasRows;
  if (!data.hasRows) {
    return;
  }

  const pairs = data.pairs ?? [];
  byId("pairsNote").textContent =
    `The ${data.pairsOf}'s answers for ${data.target}, on ${pairs.length} rows that it had not learned.`;

  if (data.classes.length > 0) {
    showConfusion(byId("pairs"), pairs);
  } else {
    showScatter(byId("pairs"), pairs);
  }
}

function showFitness() {
  const best = line(data.history, historyColumns.bestFitness, "best", steps);
  const median = line(data.history, historyColumns.medianFitness, "median");
  chart("fitness", [best, median], "generation", "fitness", { y: scaleFor([...best.y, ...median.y]) });
}

// A policy's error is its return with the sign turned.
function asReturns(trace) {
  return { ...trace, y: trace.y.map(error => -error) };
}

function showReturns() {
  byId("returnSection").hidden = !data.isPolicy;
  if (data.isPolicy) {
    const best = line(data.history, historyColumns.bestError, "best");
    chart("returns", [asReturns(best)], "generation", "mean return");
  }
}

function showSize() {
  const best = line(data.history, historyColumns.bestSize, "best", steps);
  const mean = line(data.history, historyColumns.meanSize, "mean");
  chart("size", [best, mean], "generation", "parameters", { y: { rangemode: "tozero" } });
}

function showSpecies() {
  const species = line(data.history, historyColumns.species, "species");
  chart("species", [species], "generation", "species", { y: { rangemode: "tozero" } });
}

function showFront() {
  const front = line(data.front, frontColumns.error, "front", steps);
  front.mode = "lines+markers";
  chart("front", [front], "parameters", "error", { x: scaleFor(front.x), y: scaleFor(front.y) });
}

function showCurve() {
  byId("curve").parentElement.hidden = !data.hasRows && !data.curve;
  const curve = line(data.curve ?? [], curveColumns.error, "error");
  if (data.isPolicy) {
    chart("curve", [asReturns(curve)], "steps", "mean return");
    byId("curveNote").textContent =
      data.curveNote ?? "Its training in the search, replayed: the episodes that it learned from.";
    return;
  }

  chart("curve", [curve], data.hasRows ? "samples" : "calls", "error", { y: scaleFor(curve.y) });
  byId("curveNote").textContent = `Its training in the search, replayed. The fitness uses the ${data.errorMeaning}.`;
}

function extendSlider() {
  const slider = byId("slider");
  const followsNewest = !slider.max || slider.value === slider.max;
  slider.max = data.history.at(-1)[historyColumns.generation];
  if (followsNewest) {
    slider.value = slider.max;
  }
}

function showTables() {
  byId("scores").replaceChildren(table(null, data.scores));

  const lineageHeader = ["generation", "made by", "fitness", "parameters"];
  byId("lineage").replaceChildren(table(lineageHeader, data.lineage.toReversed()));

  byId("workerSection").hidden = data.workers.length === 0;
  byId("workers").replaceChildren(table(["worker", "evaluations", "share"], data.workers));
}

function showDetails() {
  byId("details").hidden = false;
  extendSlider();
  showEpisodes(data.play, data.pairsOf);
  showRules(data.rules);
  showTables();
  showGeneration();
  showExperts();
  showReturns();
  showFitness();
  showSize();
  showSpecies();
  showFront();
  showCurve();
  showPairs();
}

function show(fresh) {
  data = fresh;
  byId("title").textContent = data.title;

  byId("noticeSection").hidden = data.notices.length === 0;
  byId("notices").replaceChildren(...data.notices.map(notice => make("li", notice)));
  byId("reading").replaceChildren(...data.reading.map(sentence => make("p", sentence)));

  const sentences = data.summary ?? ["No generation has finished yet."];
  byId("summary").replaceChildren(...sentences.map(sentence => make("p", sentence)));

  if (data.history) {
    showDetails();
  }
  document.body.dataset.ready = "yes";
}

async function follow() {
  const start = performance.now();
  const isFirst = data.stamp === undefined;
  try {
    const known = encodeURIComponent(data.stamp ?? "");
    const response = await fetch(`data?known=${known}`);
    const hasNews = response.status === 200;
    if (hasNews) {
      show(await response.json());
    }
    byId("status").textContent = "Live: this page follows the run.";
  } catch (error) {
    // This is how fetch reports that there is no server.
    if (!(error instanceof TypeError)) {
      throw error;
    }
    byId("status").textContent = "The watch command has stopped, so this page no longer changes.";
  }

  // The first answer is slow for a reason that does not come again: the rules are made from nothing.
  const answerTime = isFirst ? 0 : performance.now() - start;
  setTimeout(follow, Math.max(leastPauseMilliseconds, pausePerAnswerTime * answerTime));
}

byId("slider").addEventListener("input", showGeneration);
embeddedData().then(embedded => embedded ? show(embedded) : follow());
