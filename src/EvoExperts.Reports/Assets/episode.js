// Plays a policy's episodes, as EpisodeSection sends them.

const frameMilliseconds = 40;
const digitsOfAMoment = 3;

const stage = { play: null, timer: null };

function stepsOnStage() {
  return stage.play.episodes[Number(byId("episode").value)];
}

function showMoment() {
  const { task, experts, observations, actions } = stage.play;
  const moments = stepsOnStage();
  const at = Number(byId("step").value);
  const moment = moments[at];
  const expert = experts[moment.expert];
  drawScene(byId("scene"), task, { ...moment, colour: expert.colour, names: observations, moments });

  const named = (names, values) =>
    names.map((name, place) => `${name} = ${Number(values[place].toPrecision(digitsOfAMoment))}`).join(", ");
  byId("moment").textContent = `Step ${at + 1} of ${moments.length}, ${expert.name}: ${named(actions, moment.does)}`;
}

function showActions() {
  const moments = stepsOnStage().map((moment, at) => ({ ...moment, step: at + 1 }));
  const traces = stage.play.experts.map((expert, at) => {
    const own = moments.filter(moment => moment.expert === at);
    return {
      x: own.map(moment => moment.step),
      y: own.map(moment => moment.does[0]),
      name: withoutMarkup(expert.name),
      mode: "markers",
      marker: { size: 6, color: expert.colour, line: dotOutline },
      showlegend: true,
    };
  });
  chart("actions", traces, "step", label(stage.play.actions[0]), { x: countAxis([1, moments.length]) });
}

function startEpisode() {
  byId("step").max = stepsOnStage().length - 1;
  showActions();
  showMoment();
}

function advance() {
  byId("step").value = (Number(byId("step").value) + 1) % stepsOnStage().length;
  showMoment();
}

function setPlaying(isPlaying) {
  clearInterval(stage.timer);
  stage.timer = isPlaying ? setInterval(advance, frameMilliseconds) : null;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
}

function wireControls() {
  byId("play").addEventListener("click", () => setPlaying(stage.timer === null));
  byId("step").addEventListener("input", () => {
    setPlaying(false);
    showMoment();
  });
  byId("episode").addEventListener("change", () => {
    byId("step").value = 0;
    startEpisode();
  });
  setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
}

function whatColoursMean({ experts, areRules }, rules) {
  if (experts.length === 1) {
    return "It has no competing experts.";
  }
  const whose = rules && !areRules ? " These are its own experts, and not the rules above." : "";
  return `The colour is that of the expert in charge.${whose}`;
}

function showEpisodes({ play, player, rules }) {
  if (!showIf("episodeSection", play)) {
    return;
  }

  if (!stage.play) {
    wireControls();
  }
  stage.play = play;

  const chosen = Math.min(Number(byId("episode").value), play.episodes.length - 1);
  byId("episode").replaceChildren(...play.episodes.map((_, at) => new Option(`Episode ${at + 1}`, at)));
  byId("episode").value = chosen;

  const colours = whatColoursMean(play, rules);
  byId("episodeNote").textContent = `The run's ${player} on episodes that chose nothing, for at most 1,000 steps. ${colours}`;
  startEpisode();
}
