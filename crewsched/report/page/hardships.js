// What makes a legal roster fragile or hard to live with: the parts, the worst cases, and each member's share.
const hardshipOf = (member, name) => member.hardships[DATA.hardshipNames.indexOf(name)];

function partsTable(id, roster, total, parts) {
  const {hardships, worst: {unavoidable}} = roster, digits = name => Number.isInteger(hardships[name]) ? 0 : 1;
  const share = name => unavoidable[name] && hardships[name] ? unavoidable[name] / hardships[name] : 0;
  return table(id, [
    {title: "", value: name => say(name)},
    {title: say("count"), value: name => hardships[name], text: name => number(hardships[name], digits(name))},
    {title: say("unavoidable"), value: share, text: name => share(name) ? percent(share(name), 0) : ""},
  ], [...parts, total], name => ({class: name === total && "total"}));
}

function worstTables({run, worst}) {
  const tight = () => ({class: "tight"}), flight = number => run.flights[number];
  const leg = (title, index, time) => ({title: say(title), attributes: tight, value: row => String(row[index]).padStart(6), text(row) {
    const [id, origin, destination, departure, arrival] = flight(row[index]);
    return html("span", {tip: () => id}, `${origin} → ${destination}, ${moment(run, time === "arrival" ? arrival : departure)}`);
  }});
  const members = {title: say("members"), value: row => row.at(-1).map(index => run.crew[index][0]).join(", ")};
  const spare = (title, index) => ({title: say(title), value: row => row[index], text: row => row[index] >= DAY ? "" : row[index] < 0 ? `−${hours(-row[index])}` : hours(row[index])});
  const chance = (title, index) => ({title: say(title), value: row => row[index], text: row => percent(row[index], 0)});
  const between = [leg("lands", 0, "arrival"), leg("leaves", 1), spare("spare", 2), chance("chance", 3), members];
  return Object.entries({
    connection: between,
    duty: [leg("leaves", 0), leg("lands", 1, "arrival"), spare("spare", 2), chance("chance", 3), spare("spareAlone", 4), members],
    rest: between,
    landing: [leg("lands", 0, "arrival"), chance("chance", 1), chance("sleepyAlone", 2), members],
  }).filter(([kind]) => worst[kind].length).map(([kind, columns]) => html("div", {}, html("h3", {}, say(`worst_${kind}`)), table(`worst-${kind}`, columns, worst[kind])));
}

function drawHardships() {
  const roster = state.chosen, names = DATA.hardshipNames, strainFrom = names.indexOf("strain");
  const members = filteredMembers({name: ""}).sort((a, b) => hardshipOf(b, "strain") - hardshipOf(a, "strain"));
  const columns = names.slice(0, -1).map(name => ({
    title: say(name), value: member => hardshipOf(member, name),
    text: member => number(hardshipOf(member, name), /risk|strain|sleepy/.test(name) ? 1 : 0),
  }));
  show("hardships", html("h2", {}, say("hardships", roster.name)),
    html("div", {class: "halves"},
      html("div", {}, html("p", {}, say("delayRiskMeans")), partsTable("risk-parts", roster, names[0], names.slice(1, strainFrom))),
      html("div", {}, html("p", {}, say("strainMeans")), partsTable("strain-parts", roster, "strain", names.slice(strainFrom + 1, -1)))),
    html("p", {class: "hint"}, say("hardshipsHint")),
    html("div", {class: "worst"}, worstTables(roster)),
    html("h3", {}, say("byMember")),
    html("div", {class: "controls"}, crewPickers("hardships-")),
    members.length ? table("member-hardships", [{title: say("member"), value: member => member.label}, ...columns], members) : say("nobody"));
}
