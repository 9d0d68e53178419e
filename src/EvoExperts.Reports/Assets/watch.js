// Follows a run through WatchServer.

const leastPauseMilliseconds = 1000;
// Asking rarely when answers are slow leaves the cores to the search.
const pausePerAnswerTime = 5;

const unitsOfTime = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];
const loadingText = byId("waiting").textContent;

// The stamp of the data on the page, and the run that it is of.
let onPage = {};

function pause(milliseconds) {
  return new Promise(resume => setTimeout(resume, milliseconds));
}

// Null if there is nothing new, and undefined if there is no server.
async function ask(path) {
  try {
    const response = await fetch(path);
    return response.status === 200 ? await response.json() : null;
  } catch (error) {
    if (!(error instanceof TypeError)) {
      throw error;
    }
    return undefined;
  }
}

function timeSince(moment) {
  const seconds = Math.max(0, (Date.now() - moment) / 1000);
  const [unit, length] = unitsOfTime.find(([, length]) => seconds >= 2 * length) ?? unitsOfTime.at(-1);
  return new Intl.RelativeTimeFormat("en").format(-Math.round(seconds / length), unit);
}

function withdrawReport(reason) {
  onPage = {};
  byId("waiting").textContent = reason;
  showIf("waiting", true);
  showIf("report", false);
}

function showActivity({ state, sentence, run, lastHeard }) {
  const heard = lastHeard ? ` Last heard from it ${timeSince(lastHeard)}.` : "";
  byId("activity").textContent = sentence + heard;
  byId("activity").dataset.state = state;
  showIf("activity", true);

  if (run && onPage.run && run !== onPage.run) {
    withdrawReport(loadingText);
  }
}

async function followActivity() {
  const unwatched = { state: "unwatched", sentence: "The watch command has stopped, so this page no longer changes." };
  for (;;) {
    showActivity(await ask("activity") ?? unwatched);
    await pause(leastPauseMilliseconds);
  }
}

async function followData(show) {
  for (;;) {
    const start = performance.now();
    const data = await ask(`data?known=${encodeURIComponent(onPage.stamp ?? "")}`);

    // A run's first answer is slow for a reason that does not come again: its rules are made from nothing.
    const answerTime = data?.run === onPage.run ? performance.now() - start : 0;
    if (data?.problem) {
      withdrawReport(data.problem);
    } else if (data) {
      onPage = { stamp: data.stamp, run: data.run };
      chartRevision = data.run;
      await show(data);
    }
    await pause(Math.max(leastPauseMilliseconds, pausePerAnswerTime * answerTime));
  }
}

function watch(show) {
  return Promise.all([followActivity(), followData(show)]);
}

