// The limits, what is left open, and the search.
const LINE_COLOURS = ["#1f62b8", "#b45f06", "#2e7d46", "#8a3fa0"], LINE_DASHES = ["", "6 3", "2 3"];

function drawLimits() {
  const members = filteredMembers().filter(member => member.legs.length || member.others.some(([kind]) => !FREE_KINDS.includes(kind)));
  const rules = DATA.limits.map((rule, index) => ({...rule, index})).filter(({index}) => members.some(member => member.margins[index]));
  const columns = rules.map(({name: rule, isCount, index}) => {
    const share = member => (member.margins[index][2] ?? 0) / 100, figure = isCount ? value => number(value) : hours;
    return {
      title: say(rule), value: share, text: member => member.margins[index] ? percent(share(member), 0) : "",
      attributes: member => ({
        class: `number ${share(member) > 1 ? "over" : share(member) >= 0.98 ? "at" : share(member) >= 0.9 ? "near" : ""}`,
        tip: () => member.margins[index] && say("ofLimit", ...member.margins[index].slice(0, 2).map(figure)),
      }),
    };
  });
  show("limits", html("h2", {}, say("limits")), html("p", {class: "hint"}, say("limitsHint")),
    members.length ? table("margins", [{title: say("member"), value: member => member.label}, ...columns], members) : say("nobody"));
}

function drawOpen() {
  const roster = state.chosen, {run} = roster, tight = () => ({class: "tight"});
  const column = (key, index, text) => ({title: say(key), value: row => row[index], text: text && (row => text(row[index])), attributes: tight});
  const reason = {title: say("reason"), value: row => inLanguage(...row.slice(-2)), attributes: () => ({class: "prose"})};
  const list = (key, columns, rows) => rows.length > 0 && [html("h3", {}, `${say(key)} (${key in roster && key !== "violations" ? FIGURES[key](roster) : rows.length})`),
    key === "uncovered" && rows.length < roster.uncovered && html("p", {class: "hint"}, say("firstListed", number(rows.length))), table(`list-${key}`, columns, rows)];
  const seats = roster.emptySeats.map(([flight, seat, cannotGo, ...why]) => {
    const [id, origin, destination, departure] = run.flights[flight];
    return [id, `${origin} → ${destination}`, departure, say(seat), cannotGo ? say("yes") : "", ...why];
  });
  const ruleName = name => inLanguage(name, DATA.rulesInPortuguese[name]);
  const when = minute => moment(run, minute), day = number => dateText(dateAt(run, number * DAY), {day: "numeric", month: "short"});
  const denials = roster.denials.map(([member, first, length, kind, value, ...others]) => [member, first, askedInWords(kind, value), length, ...others]);
  const days = {...column("when", 1), text: row => [...new Set([row[1], row[1] + row[3] - 1])].map(day).join(" – ")};
  const lists = [
    list("violations", [column("member", 0), column("rule", 1, ruleName), column("when", 2), reason, {title: say("article"), value: row => row[3]}], roster.violations),
    list("setAside", [column("member", 0), reason], run.setAside),
    list("uncovered", [column("flight", 0), column("route", 1), column("when", 2, when), column("rank", 3), column("cannotGo", 4), reason], seats),
    list("shortfall", [column("base", 0), column("rank", 1, say), column("kind", 2, say), column("when", 3, when), column("missing", 4)], roster.shortfalls),
    list("requests_denied", [column("member", 0), days, column("request", 2), column("weight", 5, String), column("grantedShare", 4, share => percent(share, 0)), reason], denials),
  ];
  show("open", html("h2", {}, say("open")), lists.some(Boolean) ? lists : html("p", {}, say("nothingOpen")));
}

function drawSearch() {
  const {run} = state.chosen, {summary, progress} = run;
  if (!progress.length) return show("search");
  const points = progress.map(([island, seconds, uncovered, cost]) => ({island, seconds, score: scoreOf(run, {cost, uncovered})}));
  const best = new Map();
  for (const {seconds, score} of points) best.set(seconds, Math.min(best.get(seconds) ?? Infinity, score));
  const islands = summary.islands.map(island => {
    const own = points.filter(point => point.island === island.number);
    const stroke = {stroke: LINE_COLOURS[island.number % 4], "stroke-dasharray": LINE_DASHES[island.number % 3], "stroke-width": 2, fill: "none"};
    return {...island, own, stroke, led: own.filter(point => point.score === best.get(point.seconds)).length};
  });
  const leader = islands.reduce((a, b) => b.led > a.led ? b : a);
  show("search", html("h2", {}, say("search")),
    html("p", {}, say("bestIsland", islands.length, number(summary.seconds), leader.number, leader.stj, leader.crossover)),
    html("div", {class: "columns"},
      plot(points.map(point => point.seconds), points.map(point => point.score), say("seconds"), say("score", number(run.emptySeatPrice)), (x, y) => islands.map(island => svg("polyline", {
        ...island.stroke, points: island.own.map(point => `${x(point.seconds)},${y(point.score)}`).join(" "), tip: () => `${say("island")} ${island.number}`,
      }))),
      table("islands", [
        {title: say("island"), value: island => String(island.number).padStart(3), attributes: () => ({class: "tight"}), text: island =>
          [svg("svg", {width: 28, height: 8, style: "display: inline"}, svg("line", {...island.stroke, x2: 24, y1: 4, y2: 4})), island.number]},
        {title: "STJ", value: island => island.stj},
        {title: say("crossover"), value: island => island.crossover},
        {title: say("generations"), value: island => island.generations},
        {title: say("firstScore"), value: island => island.own[0].score},
        {title: say("score", number(run.emptySeatPrice)), value: island => scoreOf(run, island.best)},
        {title: say("led"), value: island => island.led},
        {title: say("migrants"), value: island => island.operators.migration.gains, text: ({operators: {migration}}) => `${number(migration.gains)} / ${number(migration.tries)}`},
      ], islands)),
    ...operatorTable(islands));
}

// Runs of the thesis's algorithm, and those of early releases, have not timed their operators.
function operatorTable(islands) {
  const total = (name, figure) => islands.reduce((sum, island) => sum + (island.operators[name]?.[figure] ?? 0), 0);
  const timed = Object.keys(islands[0].operators).filter(name => total(name, "seconds") > 0);
  if (!timed.length) return [];
  return [html("p", {}, say("operatorsNote")), table("operators", [
    {title: say("operator"), value: name => name},
    {title: say("tries"), value: name => total(name, "tries")},
    {title: say("triesThatGained"), value: name => total(name, "gains")},
    {title: say("seconds"), value: name => Math.round(total(name, "seconds") * 10) / 10, text: name => number(total(name, "seconds"), 1)},
    {title: say("amountGained"), value: name => Math.round(total(name, "gained"))},
  ], timed)];
}
