// The experts of the best network, as ExpertAnalysis sends them.

const heatPerDeviation = 0.45;

function expertRow(expert) {
  const means = expert.means.map(([text, departure]) =>
    heat(text, departure < 0 ? blue : orange, Math.abs(departure) * heatPerDeviation));
  return [make("th", expert.name), make("td", shareOf(expert)), ...means];
}

function groupParts(group) {
  return [
    make("h3", group.title),
    make("p", group.about),
    make("div", table(["", "rows", ...group.columns], group.experts.map(expertRow)), "wide"),
    make("ul", group.experts.map(expert => make("li", expert.words))),
  ];
}

function showNetworkExperts({ experts, expertsSvg }) {
  if (showIf("expertSection", experts?.length > 0)) {
    showSvg("expertNetwork", expertsSvg);
    byId("experts").replaceChildren(...experts.flatMap(groupParts));
  }
}

