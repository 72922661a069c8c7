// What to do, in a few sentences; and then the chosen roster's figures.
const FIGURES = Object.fromEntries([...DATA.objectives, {name: "spread_hours", decimals: 1, unit: "h"}].map(({name, decimals, unit}) => [name, roster =>
  name.endsWith("cost") ? money(roster.run, roster[name])
    : [number(roster[name], Number.isInteger(roster[name]) && !unit ? 0 : decimals), unit].filter(Boolean).join("\u00a0")]));
const isInUse = figure => ROSTERS.some(roster => roster[figure]);
const HAS_PAY = DATA.cases.some(run => run.paySources);
// What is traded against the cost, with fairness first. With pay, the spread of hours is shown beside the inequity that holds it.
const TRADED = ["inequity", "balance", ...DATA.objectives.map(objective => objective.name)].filter((name, index, all) =>
  all.indexOf(name) === index && name !== "cost" && DATA.cases.some(run => run.traded.includes(name)) && (index < 2 || isInUse(name)));
const SHOWN = TRADED.flatMap(name => name === "inequity" && !TRADED.includes("balance") ? [name, "spread_hours"] : name);
const MINOR = DATA.objectives.filter(objective => objective.isMinor && isInUse(objective.name)).map(objective => objective.name);
const moneyNote = run => html("p", {class: "hint"}, run.paySources ? inLanguage(...run.paySources) : say("noPay"));

function drawSummary() {
  const roster = state.chosen, {run} = roster, {lower_bound: bound, unfillable_seats: unfillable} = run.summary;
  const long = day => dateText(dateAt(run, day * DAY), {dateStyle: "long"});
  const filled = run.seats - roster.uncovered, gap = bound == null || scoreOf(run, roster) <= 0 ? null : Math.max(0, 1 - bound / scoreOf(run, roster));
  const gapText = gap !== null && percent(Math.ceil(1000 * gap - 0.01) / 1000);
  const tile = (key, value) => html("div", {class: "tile"}, html("b", {}, value), say(key));
  show("summary",
    run.advice.length > 0 && html("div", {id: "advice"}, run.advice.map(sentence => html("p", {class: "lead"}, inLanguage(...sentence).replaceAll("R$ ", "R$\u00a0")))),
    html("p", {class: !run.advice.length && "lead"},
      say("solved", number(run.flightCount), number(run.crew.length), long(0), long(run.days - 1), run.rules), " ",
      roster.uncovered ? say("someFilled", roster.name, number(filled), number(run.seats)) : say("allFilled", roster.name, number(filled)),
      say("costs", number(roster.crew_used), FIGURES.cost(roster)), " ",
      roster.violations.length ? html("span", {class: "warning"}, say(roster.areFrozen ? "frozenIllegal" : "illegal")) : say("legal"), " ",
      unfillable > 0 && say("unfillable", number(unfillable)) + " ", gap === null ? say("noBound") : say("bound", gapText, money(run, run.emptySeatPrice))),
    roster.flightsShort > 0 && html("p", {id: "grounded", class: roster.cannotGo > 0 && "warning"}, say("flightsShort", number(roster.flightsShort), number(roster.cannotGo))),
    run.setAside.length > 0 && html("p", {class: "warning"}, say("someSetAside", run.setAside.map(([name]) => name).join(", "))),
    run.assumption && html("p", {id: "assumption", class: "warning"}, inLanguage(...run.assumption)),
    run.isEstimate && html("p", {class: "warning"}, say("estimate")),
    html("div", {class: "tiles"},
      tile("coverage", percent(Math.floor(1000 * filled / run.seats) / 1000)),
      ["cost", ...SHOWN, ...MINOR].map(figure => tile(figure, FIGURES[figure](roster))),
      gap !== null && tile("gap", gapText)),
    moneyNote(run));
}
