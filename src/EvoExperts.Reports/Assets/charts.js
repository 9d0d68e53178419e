// Charts, by Plotly.

const palette = ["#1f6feb", "#e36209", "#2da44e", "#d1242f", "#8250df", "#57606a"];
const grey = "#57606a";
const dotOutline = { color: "rgba(34, 48, 60, 0.45)", width: 0.5 };

// How many times its least value an axis must span to be logarithmic, and to have ticks only at powers of ten.
const logScaleSpan = 10;
const decadeTicksSpan = 300;

// Over a shorter span, Plotly would put ticks between whole numbers.
const spanOfWholeTicks = 12;

const mostLettersOfALine = 24;

// While this stays the same, Plotly keeps the reader's zoom when new data comes.
let chartRevision = "first";

// Plotly reads a few HTML tags and entities in its labels.
function withoutMarkup(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

// A long name goes on several lines, since a cut one may look like another.
function label(text, letters = mostLettersOfALine) {
  const lines = text.match(new RegExp(`.{1,${letters}}$|.{1,${letters}}[ _\\-/]|.{1,${letters}}`, "gsu")) ?? [];
  return lines.map(withoutMarkup).join("<br>");
}

function extent(values) {
  return values.reduce(([least, most], value) => [Math.min(least, value), Math.max(most, value)], [Infinity, -Infinity]);
}

function scaleFor(values) {
  const [least, most] = extent(values);
  const suitsLogScale = least > 0 && most > logScaleSpan * least;
  if (!suitsLogScale) {
    return { type: "linear" };
  }

  // "D2" also puts ticks at 2 and 5 times each power of ten.
  const dtick = most > decadeTicksSpan * least ? 1 : "D2";
  return { type: "log", dtick, tickformat: "~g" };
}

// For whole numbers, such as generations and steps.
function countAxis(values) {
  const [least, most] = extent(values);
  return { tickformat: ",d", rangemode: "nonnegative", ...(most - least <= spanOfWholeTicks && { dtick: 1 }) };
}

function countAxisFromZero(values) {
  return { ...countAxis([0, ...values]), rangemode: "tozero" };
}

// For one of the user's columns.
function columnAxis({ isDate, levels }) {
  if (isDate) {
    return { type: "date", tickformat: "" };
  }
  return levels ? { tickvals: levels.map((_, at) => at), ticktext: levels.map(withoutMarkup) } : {};
}

// It has no thousands separator, since the user's number may be a year.
function axis(title, overrides) {
  return {
    title: { text: title, standoff: 8 },
    gridcolor: "#edf0f3",
    zeroline: false,
    automargin: true,
    tickformat: "~r",
    ...overrides,
  };
}

function chart(element, traces, xTitle, yTitle, { x, y, ...extras } = {}) {
  const layout = {
    margin: { l: 50, r: 12, t: 28, b: 40 },
    font: { family: "system-ui, sans-serif", size: 12 },
    colorway: palette,
    uirevision: chartRevision,
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    xaxis: axis(xTitle, x),
    yaxis: axis(yTitle, y),
    ...extras,
  };
  Plotly.react(element, traces, layout, { displayModeBar: false, responsive: true });
}

// Plotly keeps what it knows of a chart until it is told to forget it.
function replaceCharts(id, children) {
  byId(id).querySelectorAll(".js-plotly-plot").forEach(old => Plotly.purge(old));
  byId(id).replaceChildren(...children);
}

// A chart takes the width that it finds, which changes as its neighbours come and go.
function fitCharts() {
  const shown = [...document.querySelectorAll(".js-plotly-plot")].filter(element => element.offsetParent);
  return Promise.all(shown.map(element => Plotly.relayout(element, { autosize: true })));
}

async function markReady() {
  await fitCharts();
  document.body.dataset.ready = "yes";
}

