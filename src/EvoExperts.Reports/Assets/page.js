"use strict";
// Users' text reaches the page only through textContent, and reaches Plotly only through withoutMarkup.

const palette = ["#1f6feb", "#e36209", "#2da44e", "#d1242f", "#8250df", "#57606a"];

// How many times its least value an axis must span to be logarithmic, and to have ticks only at powers of ten.
const logScaleSpan = 10;
const decadeTicksSpan = 300;

function byId(id) {
  return document.getElementById(id);
}

function make(tag, content, style) {
  const element = document.createElement(tag);
  if (content instanceof Node) {
    element.append(content);
  } else if (content !== undefined) {
    element.textContent = content;
  }

  Object.assign(element.style, style);
  return element;
}

// Plotly reads a few HTML tags and entities in its labels.
function withoutMarkup(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function showSvg(id, svg) {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml");
  byId(id).replaceChildren(drawing.documentElement);
}

function addRow(tableElement, cells, cellTag) {
  const row = tableElement.insertRow();
  for (const cell of cells) {
    const isReadyMade = cell instanceof HTMLTableCellElement;
    row.append(isReadyMade ? cell : make(cellTag, cell));
  }
}

function table(header, rows) {
  const element = make("table");
  if (header) {
    addRow(element, header, "th");
  }
  for (const cells of rows) {
    addRow(element, cells, "td");
  }
  return element;
}

function scaleFor(values) {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const suitsLogScale = least > 0 && most > logScaleSpan * least;
  if (!suitsLogScale) {
    return { type: "linear" };
  }

  // "D2" also puts ticks at 2 and 5 times each power of ten.
  const dtick = most > decadeTicksSpan * least ? 1 : "D2";
  return { type: "log", dtick, tickformat: "~g" };
}

function axis(title, overrides) {
  return {
    title: { text: title, standoff: 8 },
    gridcolor: "#edf0f3",
    zeroline: false,
    automargin: true,
    tickformat: ",~r",
    ...overrides,
  };
}

function chart(element, traces, xTitle, yTitle, axes = {}) {
  const layout = {
    margin: { l: 50, r: 12, t: 28, b: 40 },
    font: { family: "system-ui, sans-serif", size: 12 },
    colorway: palette,
    // While this stays the same, Plotly keeps the reader's zoom when new data comes.
    uirevision: 1,
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    xaxis: axis(xTitle, axes.x),
    yaxis: axis(yTitle, axes.y),
  };
  Plotly.react(element, traces, layout, { displayModeBar: false, responsive: true });
}

async function embeddedData() {
  const packed = byId("data").textContent;
  if (!packed) {
    return null;
  }

  const bytes = Uint8Array.from(atob(packed), letter => letter.charCodeAt(0));
  const compressed = new Response(bytes).body;
  const json = compressed.pipeThrough(new DecompressionStream("gzip"));
  return new Response(json).json();
}
