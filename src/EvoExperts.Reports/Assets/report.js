// Puts the report together from what RunReport sends.

const heightOfABar = 0.6;

function showBars({ bars, measure }) {
  if (!showIf("bars", bars.length > 1)) {
    return;
  }

  const reach = (bar, end) => bar.interval ? Math.abs(bar.interval[end] - bar.value) : null;
  const trace = {
    type: "bar",
    orientation: "h",
    x: bars.map(bar => bar.value),
    y: bars.map(bar => bar.name),
    width: heightOfABar,
    marker: { color: bars.map((_, at) => at === 0 ? palette[0] : "#aab6c2") },
    error_x: { array: bars.map(bar => reach(bar, 1)), arrayminus: bars.map(bar => reach(bar, 0)), color: grey },
  };
  const names = { autorange: "reversed", showgrid: false, ticksuffix: " " };
  chart("bars", [trace], `held-out ${measure}; less is better`, "", { y: names, margin: { t: 8, r: 12, b: 40 } });
}

function showAnswer(answer) {
  if (!showIf("answerSection", answer)) {
    return;
  }

  byId("answer").textContent = answer.verdict;
  showEach("aboutModel", "p", answer.about);
  showIf("scorePair", answer.scores.length > 0);
  byId("scores").replaceChildren(table(null, answer.scores));
  showBars(answer);
}

function showReport(data) {
  document.title = data.title;
  byId("title").textContent = data.title;
  showIf("waiting", false);
  showIf("report", true);

  showAnswer(data.answer);
  showNotices(data.notices);
  showRules(data.rules);
  showEpisodes(data);
  showNetworkExperts(data);
  showImportance(data.evaluation);
  showPredictions(data.predictions);
  showScoresByExpert(data.evaluation);
  showProbabilities(data.evaluation);
  showOverTime(data.predictions);

  showEach("summary", "p", data.summary ?? ["No generation has finished yet."]);
  showEach("reading", "p", data.reading);
  showIf("lacksCode", data.lacksCode);
  showHistory(data);
  return markReady();
}

embeddedData().then(embedded => embedded ? showReport(embedded) : watch(showReport));
