embeddedData().then(data => {
  const x = data.steps;
  byId("about").textContent = data.about;
  chart("curves", data.rules.map(rule => ({ x, y: rule.curve, name: rule.name, mode: "lines" })), "samples", "summed squared error", { y: { rangemode: "tozero" } });
  const names = ["A on copy", "A on invert", "B on copy", "B on invert"];
  const panels = data.rules.filter(rule => rule.shares).map(rule => {
    const panel = make("div", undefined, { height: "240px" });
    byId("shares").appendChild(make("section")).append(make("h2", rule.name), panel);
    return [rule, panel];
  });
  for (const [rule, panel] of panels) {
    const lines = rule.shares.map((y, at) => ({ x, y, name: names[at], mode: "lines", line: { color: palette[at >> 1], dash: at % 2 ? "dot" : "solid" } }));
    chart(panel, lines, "samples", "share of wins", { y: { range: [-0.03, 1.03] } });
  }
  document.body.dataset.ready = "yes";
});
