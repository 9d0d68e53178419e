"use strict";
// Users' text reaches the page only through textContent, and reaches Plotly only through withoutMarkup.

const blue = "31, 111, 235";
const orange = "227, 98, 9";
// A darker cell would hide its text.
const mostHeat = 0.7;

// A narrow screen scrolls a drawing that it would have to shrink more than this.
const leastScaleOfADrawing = 0.85;

function byId(id) {
  return document.getElementById(id);
}

// The content is text, a node, or a list of either.
function make(tag, content = [], className = "") {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...[content].flat());
  return element;
}

function showEach(id, tag, texts) {
  byId(id).replaceChildren(...texts.map(text => make(tag, text)));
}

// Returns whether it is shown.
function showIf(id, isShown) {
  byId(id).hidden = !isShown;
  return Boolean(isShown);
}

function showNotices(notices) {
  showIf("noticeSection", notices.length > 0);
  showEach("notices", "li", notices);
}

function showSvg(id, svg) {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  drawing.style.minWidth = `${leastScaleOfADrawing * drawing.getAttribute("width")}px`;
  byId(id).replaceChildren(drawing);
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

function tableWithHeader([header, ...rows]) {
  return table(header, rows);
}

function heat(text, colour, strength) {
  const cell = make("td", text, "heat");
  cell.style.background = `rgba(${colour}, ${Math.min(mostHeat, strength)})`;
  return cell;
}

function column(rows, at) {
  return rows.map(row => row[at]);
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

