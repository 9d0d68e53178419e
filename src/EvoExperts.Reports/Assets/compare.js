// Groups lie one unit apart, and a group's mean this far below its runs.
const meanOffset = 0.25;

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

function courseTraces(group, at) {
  return group.courses.map((course, run) => ({
    ...course,
    name: withoutMarkup(group.name),
    mode: course.x.length > 1 ? "lines" : "markers",
    line: { color: colourOfGroup(at), width: 1.5 },
    legendgroup: at,
    showlegend: run === 0,
  }));
}

function showTable(id, [header, ...rows]) {
  byId(id).replaceChildren(table(header, rows));
}

function show(data) {
  byId("headline").textContent = data.headline;
  byId("caveat").textContent = data.caveat;
  byId("noticeSection").hidden = data.notices.length === 0;
  byId("notices").replaceChildren(...data.notices.map(notice => make("li", notice)));
  showTable("groups", data.groupRows);
  showTable("runs", data.runRows);

  const places = { visible: false, range: [data.groups.length - meanOffset, -2 * meanOffset] };
  chart("scores", data.groups.flatMap(scoreTraces), data.measure, "", { y: places });

  const courses = data.groups.flatMap(courseTraces);
  chart("courses", courses, "seconds", "fitness", { y: scaleFor(courses.flatMap(course => course.y)) });
  document.body.dataset.ready = "yes";
}

embeddedData().then(show);
