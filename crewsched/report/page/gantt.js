// The month by member and day. Each kind of time has its own shape or pattern, not only its own colour.
const PAGE_SIZE = 25, ROW = 26, HEAD = 34, FREE_KINDS = ["off", "vacation", "leave"];

function filteredMembers({name} = state) {
  const roster = state.chosen, wanted = name.trim().toLowerCase();
  return roster.run.crew
    .map(([id, base, rank, start, daysAvailable, name], index) => ({label: `${id} ${name}`.trimEnd(), base, rank, start, daysAvailable, ...roster.members[index]}))
    .filter(member => ["base", "rank"].every(key => !state[key] || member[key] === state[key]) && member.label.toLowerCase().includes(wanted))
    .sort((a, b) => !a.legs.length - !b.legs.length);
}

// The base and the rank apply to every section that lists members.
function crewPickers(prefix) {
  const options = column => [["", say("all")], ...[...new Set(state.chosen.run.crew.map(member => member[column]))].sort().map(value => [value, say(value)])];
  return ["base", "rank"].map((key, index) => picker(prefix + key, say(key), options(index + 1), state[key], value => {
    Object.assign(state, {[key]: value, page: 0});
    for (const draw of [drawShares, drawHardships, drawGantt, drawLimits]) draw();
  }));
}

function mark(kind, x1, x2, middle, tip) {
  if (kind === "granted" || kind === "denied") return svg("g", {},
    svg("rect", {class: kind, x: x1 + 1, y: middle - 9.5, width: x2 - x1 - 2, height: 19, rx: 3}),
    svg("text", {class: kind, x: x1 + 3, y: middle + 4, tip}, kind === "granted" ? "✓" : "✗"));
  if (kind === "layover") return svg("g", {},
    svg("line", {class: kind, x1, x2, y1: middle, y2: middle}), svg("rect", {x: x1, y: middle - 6, width: x2 - x1, height: 12, fill: "transparent", tip}));
  const half = {flight: 9, openFlight: 9, deadhead: 5, duty: 2}[kind] ?? 8;
  return svg("rect", {class: kind, x: x1, y: middle - half, width: Math.max(x2 - x1, 1.5), height: 2 * half, rx: kind === "ground" ? 6 : 0, tip});
}

function memberMarks(run, member, x, middle) {
  const end = run.days * DAY, marks = [];
  function add(kind, shape, start, stop, detail, caption) {
    const [x1, x2] = [start, stop].map(minute => x(Math.min(Math.max(minute, 0), end)));
    if (x2 <= x1) return;
    marks.push(mark(shape, x1, x2, middle, () => `${member.label}: ${say(kind)} ${detail}\n${moment(run, start)} – ${moment(run, stop)}`));
    if (caption && x2 - x1 > 6 * caption.length) marks.push(
      svg("text", {class: "inside", x: (x1 + x2) / 2, y: middle + (shape === "layover" ? -3 : 3.5), "text-anchor": "middle"}, caption));
  }
  for (const [kind, start, stop] of member.others) {
    const isFree = FREE_KINDS.includes(kind);
    add(kind, kind === "leave" ? "vacation" : isFree ? kind : "ground", start, stop, "", !isFree && say(kind).slice(0, x(stop) - x(start) > 20 ? 3 : 1));
  }
  const cityOf = airport => Object.hasOwn(run.cities, airport) ? run.cities[airport] : airport;
  let [place, since] = [member.start, 0];
  for (const [report, release, destination] of [...member.duties, [end, end, ""]]) {
    const leaves = member.others.filter(([kind, , stop]) => kind === "leave" && stop > since).map(([, start]) => start);
    if (cityOf(place) !== cityOf(member.base)) add("layover", "layover", since, Math.min(report, ...leaves), place, place);
    add("duty", "duty", report, release, "");
    [place, since] = [destination, release];
  }
  for (const leg of member.legs) {
    const [id, origin, destination, departure, arrival] = run.flights[leg >> 1], kind = leg & 1 ? "deadhead" : "flight";
    add(kind, kind, departure, arrival, `${id}\n${origin} → ${destination}`);
  }
  for (const [day, length, kind, value, share] of member.requests) {
    const outcome = share === 1 ? "granted" : "denied";
    add(outcome, outcome, day * DAY, (day + length) * DAY, `\n${askedInWords(kind, value)}: ${percent(share, 0)}`);
  }
  return marks;
}

function openFlightMarks(roster, x, middle) {
  const lacking = new Map();
  for (const [flight, rank] of roster.emptySeats) if (!state.rank || rank === state.rank) lacking.set(flight, [...lacking.get(flight) ?? [], say(rank)]);
  return [...lacking].map(([flight, ranks]) => {
    const [id, origin, destination, departure, arrival] = roster.run.flights[flight];
    return mark("openFlight", x(departure), x(arrival), middle,
      () => `${id}\n${origin} → ${destination}, ${moment(roster.run, departure)}\n${say("missing")}: ${ranks.join(", ")}`);
  });
}

// Each is [heading, its meaning, a member's figure].
const TOTALS = [
  ["hoursShort", "block_hours", member => number(member.load[0], 1)],
  ["earlyShort", "early_works", member => member.load[1]],
  ["nightsShort", "nights_away", member => member.load[2]],
  ["requestsShort", "requestsGranted", ({requests}) => requests.length ? `${requests.filter(request => request.at(-1) === 1).length}/${requests.length}` : ""],
];

function drawChart() {
  const {run} = state.chosen, matching = filteredMembers(), first = state.page * PAGE_SIZE, members = matching.slice(first, first + PAGE_SIZE);
  const room = document.getElementById("gantt").clientWidth - 44, openRows = Number(state.chosen.uncovered > 0);
  const names = Math.min(200, room / 4, 12 + 7.5 * Math.max(6, ...members.map(member => member.label.length))), totalWidth = room < 600 ? 30 : 42;
  const left = names + totalWidth * TOTALS.length + 8, height = HEAD + ROW * (members.length + openRows);
  const dayWidth = state.zoom * Math.max(30, (room - left) / run.days);
  const x = minute => minute * dayWidth / DAY, middle = row => HEAD + ROW * (row + openRows + 0.5);
  const totals = TOTALS.map(([heading, meaning, figure], index) => {
    const cell = {x: names + totalWidth * (index + 1), "text-anchor": "end", tip: () => say(meaning)};
    return [svg("text", {...cell, class: "small", y: 27}, say(heading)), members.map((member, row) => svg("text", {...cell, class: "total", y: middle(row) + 4}, figure(member)))];
  });
  const days = Array.from({length: run.days}, (_, day) => {
    const date = dateAt(run, day * DAY), centre = {x: x((day + 0.5) * DAY), "text-anchor": "middle"};
    return [date.getUTCDay() % 6 === 0 && svg("rect", {class: "weekend", x: x(day * DAY), width: dayWidth, height}),
      svg("line", {class: "grid", x1: x(day * DAY), x2: x(day * DAY), y2: height}),
      svg("text", {...centre, y: 12}, dateText(date, {weekday: "short"}).slice(0, 3)), svg("text", {...centre, class: "name", y: 27}, date.getUTCDate())];
  });
  const turn = step => () => { state.page += step; drawChart(); };
  show("chart", !members.length ? say("nobody") : [
    html("div", {class: "chart"},
      svg("svg", {width: left, height}, totals, openRows > 0 && svg("text", {class: "denied", y: middle(-1) + 4}, say("openFlights")),
        svg("svg", {width: names, height}, members.map((member, row) => svg("text",
          {class: "name", y: middle(row) + 4, tip: () => `${member.label}\n${member.base}, ${say(member.rank)}`}, member.label)))),
      html("div", {class: "scroll tall"}, svg("svg", {width: x(run.days * DAY), height}, days, openFlightMarks(state.chosen, x, middle(-1)),
        members.map((member, row) => memberMarks(run, member, x, middle(row)))))),
    html("div", {class: "controls"},
      html("button", {id: "previous", disabled: first === 0, onclick: turn(-1)}, say("previous")),
      html("span", {id: "showing"}, say("showing", first + 1, first + members.length, number(matching.length))),
      html("button", {id: "next", disabled: first + PAGE_SIZE >= matching.length, onclick: turn(1)}, say("next")))]);
}

function drawGantt() {
  const {run} = state.chosen;
  const filterByName = name => { Object.assign(state, {name, page: 0}); drawChart(); drawLimits(); };
  const isLeg = kind => ["flight", "deadhead", "openFlight"].includes(kind);
  const pattern = (id, shape) => svg("pattern", {id, width: 6, height: 6, patternUnits: "userSpaceOnUse"}, svg("rect", {width: 6, height: 6, fill: "#eef7ef"}), shape);
  show("gantt", html("h2", {}, say("gantt", state.chosen.name)),
    svg("svg", {width: 0, height: 0}, svg("defs", {},
      pattern("stripes", svg("path", {d: "M0 6L6 0", stroke: "#a9cdb0"})), pattern("dots", svg("circle", {cx: 3, cy: 3, r: 1.3, fill: "#5f9469"})))),
    html("div", {class: "controls"},
      crewPickers(""),
      html("label", {}, say("name"), " ", html("input", {id: "name", type: "search", value: state.name, oninput: event => filterByName(event.target.value)})),
      picker("zoom", say("zoom"), [1, 2, 4, 8].map(zoom => [zoom, `${zoom}×`]), state.zoom, zoom => { state.zoom = zoom; drawChart(); })),
    html("div", {class: "controls legend hint"},
      ["flight", "deadhead", "duty", "layover", "off", "vacation", "ground", "granted", "denied", "openFlight"].map(kind =>
        html("span", {}, svg("svg", {width: 26, height: 20}, mark(kind, isLeg(kind) ? 10 : 1, isLeg(kind) ? 16 : 25, 10)), say(kind === "vacation" ? "absence" : kind))),
      say("times", run.timezone)),
    html("div", {id: "chart"}));
  drawChart();
}
