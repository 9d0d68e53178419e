// Groups lie one unit apart, and a group's mean this far below its runs.
const meanOffset = 0.25;

// The keys of a course that it can be plotted against.
const efforts = ["seconds", "evaluations", "environment steps"];

function colourOfGroup(at) {
  return palette[at % palette.length];
}

function scoreTraces(group, at) {
  const name = withoutMarkup(group.name);
  const color = colourOfGroup(at);
  const runs = {
    x: group.scores,
    y: group.scores.map(() => at),
    name,
    mode: "markers",
    marker: { color, size: 9, opacity: 0.6 },
  };
  const mean = {
    x: [group.mean],
    y: [at + meanOffset],
    name,
    mode: "markers",
    marker: { color, size: 10, symbol: "diamond" },
    error_x: { type: "constant", value: group.reach ?? 0, visible: group.reach !== null, color },
    showlegend: false,
  };
  return [runs, mean];
}

function showScores({ groups, measure, scoreNote }) {
  const places = { visible: false, range: [groups.length - meanOffset, -2 * meanOffset] };
  byId("scoreNote").textContent = scoreNote;
  chart("scores", groups.flatMap(scoreTraces), measure, "", { y: places });

  const rows = groups.flatMap(group => group.courses.map((course, at) => [course.run, group.name, group.scores[at]]));
  offerChart(byId("scores"), "scores", [["run", "settings", measure], ...rows]);
}

function drawCourses(groups) {
  const effort = byId("effort").value;
  const traces = groups.flatMap((group, at) => group.courses.map((course, run) => ({
    x: course[effort],
    y: course.fitness,
    name: withoutMarkup(group.name),
    mode: course.fitness.length > 1 ? "lines" : "markers",
    line: { color: colourOfGroup(at), width: 1.5 },
    legendgroup: at,
    showlegend: run === 0,
  })));

  chartRevision = effort;
  const x = effort === "seconds" ? { rangemode: "nonnegative" } : countAxis(traces.flatMap(trace => trace.x));
  chart("courses", traces, effort, "fitness", { x, y: scaleFor(traces.flatMap(trace => trace.y)) });
}

function showCourses(groups) {
  const courses = groups.flatMap(group => group.courses.map(course => ({ ...course, settings: group.name })));
  const known = efforts.filter(effort => courses.every(course => course[effort].some(value => value !== null)));
  byId("effort").replaceChildren(...known.map(effort => new Option(effort)));
  byId("effort").addEventListener("change", () => drawCourses(groups));
  drawCourses(groups);

  const keys = ["generation", ...known, "fitness"];
  const rows = courses.flatMap(course =>
    course.fitness.map((_, at) => [course.run, course.settings, ...keys.map(key => course[key][at])]));
  offerChart(byId("courses"), "searches", [["run", "settings", ...keys], ...rows]);
}

function show(data) {
  byId("headline").textContent = data.headline;
  byId("caveat").textContent = data.caveat;
  byId("shared").textContent = data.shared;
  showNotices(data.notices);
  showSavableTable("groups", data.groupRows);
  showSavableTable("runs", data.runRows);
  showScores(data);
  showCourses(data.groups);
  return markReady();
}

embeddedData().then(show);
