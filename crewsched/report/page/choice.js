// The alternatives to choose from, and the manager's limits on them.
const rosterOptions = () => ROSTERS.map(roster => [roster, [roster.name, ...roster.labels.map(label => say(label))].join(" · ")]);
const isWithinLimits = roster => Object.entries(state.limits).every(([figure, most]) => roster[figure] <= most);

function choose(roster) {
  if (state.other === roster) state.other = state.chosen;
  if (state.chosen.run !== roster.run) Object.assign(state, {base: "", rank: "", page: 0});
  state.chosen = roster;
  drawPage();
}

// A slider stops at each value that some roster has, so every step leaves one more out.
function limitSlider(figure) {
  const holders = [...new Map(ROSTERS.map(roster => [roster[figure], roster])).values()].sort((a, b) => a[figure] - b[figure]);
  const last = holders.length - 1, current = holders.findIndex(roster => roster[figure] === state.limits[figure]);
  const text = place => place === last ? say("noLimit") : say("atMost", FIGURES[figure](holders[place]));
  const shown = html("output", {}, text(current < 0 ? last : current));
  function oninput({target: {valueAsNumber: place}}) {
    if (place === last) delete state.limits[figure]; else state.limits[figure] = holders[place][figure];
    shown.textContent = text(place);
    drawRemaining();
  }
  return last > 0 && html("label", {class: "slider"}, html("span", {}, say(figure), ": ", shown),
    html("input", {id: `limit-${figure}`, type: "range", min: 0, max: last, value: current < 0 ? last : current, oninput}));
}

function tradeOffPlot(axis) {
  return plot(ROSTERS.map(roster => roster.cost), ROSTERS.map(roster => roster[axis]), say("cost") + (HAS_PAY ? ", R$" : ""), say(axis), (x, y) => {
    const named = [];
    return [...new Set([state.chosen, ...ROSTERS])].map(roster => {
      const [cx, cy] = [x(roster.cost), y(roster[axis])];
      const hasRoom = isWithinLimits(roster) && named.every(([left, top]) => Math.abs(left - cx) > 40 || Math.abs(top - cy) > 13);
      if (hasRoom) named.push([cx, cy]);
      return [hasRoom && svg("text", {class: "name", x: cx + 9, y: cy - 7}, roster.name.slice(-18)), svg("circle", {
        class: ["point", roster === state.chosen && "chosen", !isWithinLimits(roster) && "out"].filter(Boolean).join(" "),
        cx, cy, r: 7, onclick: () => choose(roster),
        tip: () => [roster.name, ...["cost", ...SHOWN].map(figure => `${say(figure)}: ${FIGURES[figure](roster)}`)].join("\n"),
      })];
    }).reverse();
  });
}

function drawRemaining() {
  const remaining = ROSTERS.filter(isWithinLimits), cheapest = Math.min(...ROSTERS.map(roster => roster.cost)), axis = state.axis ?? SHOWN[0];
  const differs = figure => ROSTERS.some(roster => roster[figure] !== ROSTERS[0][figure]);
  const column = figure => ({title: say(figure), value: roster => roster[figure], text: FIGURES[figure]});
  const columns = [
    {title: say("roster"), value: roster => roster.name, text: roster => [roster.name, " ", roster.labels.map(label => html("span", {class: "label"}, say(label)))]},
    ...["uncovered"].filter(differs).map(column),
    column("cost"),
    {title: say("extraCost"), value: roster => roster.cost, text: roster => roster.cost > cheapest && cheapest > 0 ? `+${percent(roster.cost / cheapest - 1, 2)}` : ""},
    ...[...SHOWN, ...MINOR].map(column),
  ];
  const asked = Object.entries(state.limits).filter(([figure]) => figure !== "spread_hours").map(([figure, most]) => `limits.${figure}=${most}`);
  show("remaining",
    html("p", {id: "count", role: "status"}, Object.keys(state.limits).length > 0 && [say("remain", remaining.length, ROSTERS.length), " ",
      !remaining.length && asked.length > 0 && [say("resume"), " ", html("code", {}, `resume=true ${asked.join(" ")}`)]]),
    html("div", {class: "columns"},
      html("div", {}, html("div", {class: "controls"},
        picker("axis", say("against"), SHOWN.map(figure => [figure, say(figure)]), axis, figure => { state.axis = figure; drawRemaining(); })), tradeOffPlot(axis)),
      remaining.length > 0 && table("alternatives", columns, remaining, roster => ({
        class: roster === state.chosen && "chosen", tabindex: 0, onclick: () => choose(roster),
        onkeydown(event) { if (event.key === "Enter") choose(roster); },
      }))));
}

function drawChoice() {
  if (ROSTERS.length < 2) return;
  const {run} = state.chosen, {fairness} = run;
  show("choice", html("h2", {}, say("choice")),
    html("p", {class: "hint"}, say("choiceHint"), " ", TRADED.includes("inequity") ? say("inequityHint", number(fairness.early), number(fairness.away)) : say("balanceHint")),
    HAS_PAY && html("p", {id: "worths", class: "hint"}, say("worthsHint", ...["delay_risk", "strain", "requests_denied", "crew_changes", "inequity"].map(name => money(run, run.worth[name])))),
    html("div", {class: "controls sliders"}, ["cost", ...SHOWN].map(limitSlider)),
    html("div", {id: "remaining"}));
  drawRemaining();
}
