// Lets the reader save a chart and its numbers.

const savedChartSize = { width: 720, height: 420 };

function download(name, address) {
  Object.assign(make("a"), { href: address, download: name }).click();
}

// A spreadsheet would run text that starts like a formula.
function csvCell(value) {
  const text = `${value ?? ""}`;
  const looksLikeAFormula = /^[=+\-@\t\r]/.test(text) && !/^-[\d.,e+\-]+( \([\d.,e+\-]+ to [\d.,e+\-]+\))?$/.test(text);
  const safe = looksLikeAFormula ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function saveButton(text, save) {
  const button = make("button", text);
  button.addEventListener("click", save);
  return button;
}

function csvButton(name, rows) {
  const text = rows.map(cells => `${cells.map(csvCell).join(",")}\n`).join("");
  const address = () => URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  return saveButton("Save as CSV", () => download(`${name}.csv`, address()));
}

function svgButton(name, chartElement) {
  const address = () => Plotly.toImage(chartElement, { format: "svg", ...savedChartSize });
  return saveButton("Save as SVG", async () => download(`${name}.svg`, await address()));
}

// The rows start with their header.
function offerChart(chartElement, name, rows) {
  chartElement.after(make("div", [svgButton(name, chartElement), csvButton(name, rows)], "controls"));
}

function showSavableTable(id, rows) {
  byId(id).replaceChildren(tableWithHeader(rows));
  byId(id).after(make("div", csvButton(id, rows), "controls"));
}

