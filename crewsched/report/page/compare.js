// Two rosters side by side. Members are matched by name, so the two may come from different runs.
const FELT = ["block_hours", "nights_away", "early_starts", "weekends_off"];
const totalOf = (roster, member, name) => member ? member.totals[roster.run.totalNames.indexOf(name)] : 0;
const membersByName = roster => new Map(roster.members.map((member, index) => [roster.run.crew[index][0], member]));
const signature = (roster, member) => !member ? "" : [
  member.legs.map(leg => roster.run.flights[leg >> 1][0] + (leg & 1)), member.others.filter(([kind]) => kind !== "off"),
].join("|");

function drawCompare() {
  if (ROSTERS.length < 2) return;
  const pair = [state.chosen, state.other], byName = pair.map(membersByName);
  const rows = [
    ...[...new Set(pair.flatMap(roster => Object.keys(roster.parts)))].map(part => [part, ...pair.map(roster => roster.parts[part] ?? 0)]),
    ["cost", ...pair.map(roster => roster.cost)],
    ...FELT.slice(1).map(name => [name, ...pair.map(roster => sum(roster.members.map(member => totalOf(roster, member, name))))]),
    ...["uncovered", ...SHOWN].filter(isInUse).map(name => [name, ...pair.map(roster => roster[name]), 2]),
  ];
  const isMoney = ([name]) => name === "cost" || pair.some(roster => name in roster.parts);
  const members = [...new Set(byName.flatMap(members => [...members.keys()]))].map(name => {
    const [first, second] = byName.map(members => members.get(name));
    return {name, first, second, differs: signature(pair[0], first) !== signature(pair[1], second)};
  }).sort((a, b) => b.differs - a.differs);
  const felt = FELT.map(name => {
    const values = row => [totalOf(pair[0], row.first, name), totalOf(pair[1], row.second, name)];
    return {title: say(name), value: row => values(row)[0], text: row => values(row).map(value => number(value, name === "block_hours" ? 1 : 0)).join(" → ")};
  });
  const decimalsOf = ([, first, second, decimals = 0]) => Number.isInteger(first) && Number.isInteger(second) ? 0 : decimals;
  show("compare", html("h2", {}, say("compare")),
    html("div", {class: "controls"},
      picker("first", say("roster"), rosterOptions(), pair[0], choose),
      picker("second", say("versus"), rosterOptions(), pair[1], roster => { state.other = roster; drawCompare(); }),
      html("span", {id: "differing"}, say("differing", number(members.filter(row => row.differs).length), number(members.length)))),
    html("div", {class: "columns"},
      table("parts", [
        {title: "", value: row => say(row[0])},
        ...[1, 2].map(side => ({title: pair[side - 1].name, value: row => row[side], text: row => isMoney(row) ? money(pair[side - 1].run, row[side]) : number(row[side], decimalsOf(row))})),
        {title: say("difference"), value: row => row[2] - row[1], text: row => signed(Number((row[2] - row[1]).toFixed(decimalsOf(row))), decimalsOf(row))},
      ], rows, row => ({class: row[0] === "cost" && "total"})),
      table("members", [{title: say("member"), value: row => row.name}, ...felt, {title: say("differs"), value: row => row.differs ? say("yes") : ""}], members)),
    pair[0].run !== pair[1].run && [...new Map(pair.map(({run}) => [String(run.paySources), run])).values()].map(moneyNote));
}
