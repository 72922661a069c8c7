// The summary in plain words, and the alternatives to choose from.
const FIGURES = Object.fromEntries(DATA.objectives.map(({name, decimals, unit}) => [name, roster =>
  [number(roster[name], Number.isInteger(roster[name]) && !unit ? 0 : decimals), unit].filter(Boolean).join(" ")]));
const MAIN_OBJECTIVES = DATA.objectives.filter(objective => !objective.isMinor && objective.name !== "cost");
const isInUse = figure => ROSTERS.some(roster => roster[figure]);
const rosterOptions = () => ROSTERS.map(roster => [roster, [roster.name, ...roster.labels.map(label => say(label))].join(" · ")]);

function choose(roster) {
  if (state.other === roster) state.other = state.chosen;
  if (state.chosen.run !== roster.run) Object.assign(state, {base: "", rank: "", page: 0});
  state.chosen = roster;
  drawPage();
}

function drawSummary() {
  const roster = state.chosen, {run} = roster, {lower_bound: bound, unfillable_seats: unfillable} = run.summary;
  const long = day => dateText(dateAt(run, day * DAY), {dateStyle: "long"});
  const filled = run.seats - roster.uncovered, gap = bound == null ? null : Math.max(0, 1 - bound / scoreOf(run, roster));
  const gapText = gap !== null && percent(Math.ceil(1000 * gap - 0.01) / 1000);
  const tile = (key, value) => html("div", {class: "tile"}, html("b", {}, value), say(key));
  show("summary",
    html("p", {class: "lead"},
      say("solved", number(run.flightCount), number(run.crew.length), long(0), long(run.days - 1), run.rules), " ",
      roster.uncovered ? say("someFilled", roster.name, number(filled), number(run.seats)) : say("allFilled", roster.name, number(filled)),
      say("costs", number(roster.crew_used), number(roster.cost)), " ",
      roster.violations.length ? html("span", {class: "warning"}, say("illegal")) : say("legal")),
    html("p", {}, unfillable > 0 && say("unfillable", number(unfillable)) + " ", gap === null ? say("noBound") : say("bound", gapText, number(run.emptySeatPrice))),
    run.setAside.length > 0 && html("p", {class: "warning"}, say("someSetAside", run.setAside.map(([name]) => name).join(", "))),
    run.isEstimate && html("p", {class: "warning"}, say("estimate")),
    html("div", {class: "tiles"},
      tile("coverage", percent(Math.floor(1000 * filled / run.seats) / 1000)),
      Object.keys(FIGURES).filter(figure => figure !== "uncovered" && isInUse(figure)).map(figure => tile(figure, FIGURES[figure](roster))),
      gap !== null && tile("gap", gapText)));
}

function drawChoice() {
  const {axis} = state, cheapest = Math.min(...ROSTERS.map(roster => roster.cost));
  const axes = MAIN_OBJECTIVES.map(objective => objective.name).filter(figure => figure === FIRST_AXIS || isInUse(figure));
  const chart = plot(ROSTERS.map(roster => roster.cost), ROSTERS.map(roster => roster[axis]), say("cost"), say(axis), (x, y) => {
    const named = [];
    return [...new Set([state.chosen, ...ROSTERS])].map(roster => {
      const [cx, cy] = [x(roster.cost), y(roster[axis])];
      const hasRoom = named.every(([left, top]) => Math.abs(left - cx) > 40 || Math.abs(top - cy) > 13);
      if (hasRoom) named.push([cx, cy]);
      return [hasRoom && svg("text", {class: "name", x: cx + 9, y: cy - 7}, roster.name.slice(-18)), svg("circle", {
        class: roster === state.chosen ? "point chosen" : "point", cx, cy, r: 7, onclick: () => choose(roster),
        tip: () => [roster.name, ...["cost", axis].map(figure => `${say(figure)}: ${FIGURES[figure](roster)}`)].join("\n"),
      })];
    }).reverse();
  });
  const figures = Object.keys(FIGURES).filter(isInUse).map(figure => ({title: say(figure), value: roster => roster[figure], text: FIGURES[figure]}));
  figures.splice(isInUse("uncovered") + 1, 0, {
    title: say("extraCost"), value: roster => roster.cost, text: roster => roster.cost > cheapest && cheapest > 0 ? `+${percent(roster.cost / cheapest - 1, 2)}` : "",
  });
  const name = {title: say("roster"), value: roster => roster.name, text: roster => [roster.name, " ", roster.labels.map(label => html("span", {class: "label"}, say(label)))]};
  show("choice", html("h2", {}, say("choice")), html("p", {class: "hint"}, say("choiceHint")),
    html("div", {class: "columns"},
      html("div", {}, html("div", {class: "controls"},
        picker("axis", say("against"), axes.map(figure => [figure, say(figure)]), axis, figure => { state.axis = figure; drawChoice(); })), chart),
      table("alternatives", [name, ...figures], ROSTERS, roster => ({
        class: roster === state.chosen && "chosen", tabindex: 0, onclick: () => choose(roster),
        onkeydown(event) { if (event.key === "Enter") choose(roster); },
      }))));
}
