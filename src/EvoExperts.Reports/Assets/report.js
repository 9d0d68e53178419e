let data = {};
const column = (rows, at) => rows.map(row => row[at]);
const line = (rows, at, name, shape = "linear") => ({ x: column(rows, 0), y: column(rows, at), name, mode: rows.length > 1 ? "lines" : "markers", line: { shape } });
const scaleFor = values => Math.min(...values) > 0 && Math.max(...values) > 10 * Math.min(...values) ? { type: "log", dtick: Math.max(...values) > 300 * Math.min(...values) ? 1 : "D2", tickformat: "~g" } : { type: "linear" };

function heat(text, strength) {
  const cell = make("td", text, { background: `rgba(${strength < 0 ? "31, 111, 235" : "227, 98, 9"}, ${Math.min(0.7, Math.abs(strength))})` });
  cell.className = "heat";
  return cell;
}

function showGeneration() {
  const number = Number(byId("slider").value), best = data.bests.findLast(entry => entry.from <= number);
  byId("generation").textContent = number;
  byId("about").textContent = best.about;
  byId("changes").textContent = best.changes;
  byId("drawing").replaceChildren(new DOMParser().parseFromString(best.svg, "image/svg+xml").documentElement);
}

function expertSection(section) {
  const rows = section.experts.map(expert => {
    const bar = make("span", undefined, { width: `${100 * expert.share}px`, background: expert.colour });
    bar.className = "bar";
    const share = make("td", bar, { whiteSpace: "nowrap" });
    share.append(`${Math.round(100 * expert.share)}%`);
    return [make("th", expert.name), share, ...expert.means.map(([text, departure]) => heat(text, departure * 0.45))];
  });
  const words = make("ul");
  words.append(...section.experts.map(expert => make("li", expert.words)));
  return [make("h3", section.title), make("p", section.about), make("div", table(["", "rows", ...section.columns], rows), { overflowX: "auto" }), words];
}

function showExperts() {
  const note = make("p", !data.experts ? "This run learns a task of your own. Name its assembly with --plugin to see this part and the learning curve."
    : data.experts.length ? "The tables give each input's mean over an expert's rows: orange where that is above the mean of all rows, blue where it is below."
    : "The champion has no experts or gates: all of it handles every row.");
  note.className = "note";
  byId("experts").replaceChildren(note, ...(data.experts ?? []).flatMap(expertSection));
}

function showPairs() {
  const pairs = data.pairs ?? [], area = byId("pairs");
  byId("pairsNote").textContent = `The ${data.pairsOf}'s answers for ${data.target}, on ${pairs.length} rows that it had not learned.`;
  if (data.classes.length) {
    const counts = data.classes.map(() => data.classes.map(() => 0));
    for (const [truth, answer] of pairs) counts[truth][answer]++;
    const rows = counts.map((row, at) => [make("th", data.classes[at]), ...row.map(count => heat(count || "", -0.6 * Math.sqrt(count / Math.max(1, ...row))))]);
    area.className = "scroll";
    area.replaceChildren(table(["true \\ predicted", ...data.classes], rows));
    return;
  }
  const ends = [Math.min(...column(pairs, 0)), Math.max(...column(pairs, 0))];
  area.className = "chart";
  chart(area, [
    { x: column(pairs, 0), y: column(pairs, 1), mode: "markers", marker: { size: 4, opacity: 0.5 }, showlegend: false },
    { x: ends, y: ends, mode: "lines", line: { color: "#57606a", width: 1 }, showlegend: false },
  ], "target", "prediction");
}

function showCharts() {
  const history = data.history, curve = data.curve ?? [];
  chart("fitness", [line(history, 1, "best", "hv"), line(history, 2, "median")], "generation", "fitness", { y: scaleFor([...column(history, 1), ...column(history, 2)]) });
  chart("size", [line(history, 3, "best", "hv"), line(history, 4, "mean")], "generation", "parameters", { y: { rangemode: "tozero" } });
  chart("species", [line(history, 5, "species")], "generation", "species", { y: { rangemode: "tozero" } });
  chart("front", [{ ...line(data.front, 1, "front", "hv"), mode: "lines+markers" }], "parameters", "error", { x: scaleFor(column(data.front, 0)), y: scaleFor(column(data.front, 1)) });
  chart("curve", [line(curve, 1, "error")], "samples", "error", { y: scaleFor(column(curve, 1)) });
  byId("curveNote").textContent = `Its training in the search, replayed. The fitness uses the ${data.errorMeaning}.`;
}

function show(fresh) {
  data = fresh;
  byId("title").textContent = data.title;
  byId("summary").replaceChildren(...(data.summary ?? ["No generation has finished yet."]).map(sentence => make("p", sentence)));
  if (data.history) {
    const slider = byId("slider"), followsNewest = !slider.max || slider.value === slider.max;
    byId("details").hidden = false;
    slider.max = data.history.at(-1)[0];
    if (followsNewest) slider.value = slider.max;
    byId("scores").replaceChildren(table(null, data.scores));
    byId("lineage").replaceChildren(table(["generation", "made by", "fitness", "parameters"], data.lineage.toReversed()));
    byId("workerSection").hidden = !data.workers.length;
    byId("workers").replaceChildren(table(["worker", "evaluations", "share"], data.workers));
    [showGeneration, showExperts, showCharts, showPairs].forEach(part => part());
  }
  document.body.dataset.ready = "yes";
}

async function follow() {
  const start = performance.now();
  try {
    const response = await fetch(`data?known=${encodeURIComponent(data.stamp ?? "")}`);
    if (response.status === 200) show(await response.json());
    byId("status").textContent = "Live: this page follows the run.";
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    byId("status").textContent = "The watch command has stopped, so this page no longer changes.";
  }
  // Asking rarely when answers are slow leaves the cores to the search.
  setTimeout(follow, Math.max(1000, 5 * (performance.now() - start)));
}

byId("slider").addEventListener("input", showGeneration);
embeddedData().then(embedded => embedded ? show(embedded) : follow());
