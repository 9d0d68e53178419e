"use strict";
// Users' text reaches the page only through textContent, and never reaches Plotly, which would read markup in it.
const byId = id => document.getElementById(id);
const palette = ["#1f6feb", "#e36209", "#2da44e", "#d1242f", "#8250df", "#57606a"];

function make(tag, text, style) {
  const element = document.createElement(tag);
  if (text instanceof Node) element.append(text);
  else if (text !== undefined) element.textContent = text;
  Object.assign(element.style, style);
  return element;
}

function table(header, rows) {
  const element = make("table");
  for (const [at, cells] of (header ? [header, ...rows] : rows).entries()) {
    element.insertRow().append(...cells.map(cell => cell instanceof HTMLTableCellElement ? cell : make(header && at === 0 ? "th" : "td", cell)));
  }
  return element;
}

function chart(element, traces, xTitle, yTitle, axes = {}) {
  const axis = (text, more) => ({ title: { text, standoff: 8 }, gridcolor: "#edf0f3", zeroline: false, automargin: true, tickformat: ",~r", ...more });
  Plotly.react(element, traces, {
    margin: { l: 50, r: 12, t: 28, b: 40 }, font: { family: "system-ui, sans-serif", size: 12 }, colorway: palette, uirevision: 1,
    legend: { orientation: "h", y: 1, yanchor: "bottom" }, xaxis: axis(xTitle, axes.x), yaxis: axis(yTitle, axes.y),
  }, { displayModeBar: false, responsive: true });
}

async function embeddedData() {
  const packed = byId("data").textContent;
  if (!packed) return null;
  const bytes = Uint8Array.from(atob(packed), letter => letter.charCodeAt(0));
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}
