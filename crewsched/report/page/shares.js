// How hours, early work and nights away are distributed. All of a run's rosters get the same bins.
const LOADS = ["block_hours", "early_works", "nights_away"], MOST_BINS = 16;

function histogram(members, part) {
  const most = state.chosen.run.rosters.flatMap(roster => roster.members).reduce((high, member) => Math.max(high, member.load[part]), 0);
  const step = [1, 2, 5, 10, 20].find(width => most / width < MOST_BINS) ?? 50;
  const bins = Array.from({length: Math.floor(most / step) + 1}, () => ({flying: 0, idle: 0}));
  for (const member of members) bins[Math.floor(member.load[part] / step)][member.legs.length ? "flying" : "idle"]++;
  const [width, height, top, bottom] = [340, 190, 16, 38], across = width / bins.length;
  const tall = count => count * (height - top - bottom) / Math.max(1, ...bins.map(bin => bin.flying + bin.idle));
  const range = index => step === 1 ? number(index) : `${number(index * step)}–${number((index + 1) * step - (part > 0))}`;
  return svg("svg", {class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": say(LOADS[part])},
    bins.map(({flying, idle}, index) => {
      const bar = {x: index * across + 1, width: across - 2, tip: () => `${say(LOADS[part])}: ${range(index)}\n${say("binCount", flying + idle, idle)}`};
      const floor = height - bottom, centre = {x: (index + 0.5) * across, "text-anchor": "middle"};
      return [svg("rect", {...bar, class: "idle", y: floor - tall(idle), height: tall(idle)}),
        svg("rect", {...bar, class: "flight", y: floor - tall(idle + flying), height: tall(flying)}),
        flying + idle > 0 && svg("text", {...centre, class: "inside", y: floor - tall(idle + flying) - 3}, flying + idle),
        svg("text", {...(step === 1 ? centre : {x: index * across}), class: "small", y: floor + 13}, index * step)];
    }),
    svg("line", {class: "grid", x2: width, y1: height - bottom, y2: height - bottom}),
    svg("text", {class: "name", x: width / 2, y: height - 6, "text-anchor": "middle"}, say(LOADS[part])));
}

function drawShares() {
  const members = filteredMembers({name: ""}).filter(member => member.daysAvailable), idle = members.filter(member => !member.legs.length).length;
  show("shares", html("h2", {}, say("shares", state.chosen.name)),
    html("div", {class: "controls"}, crewPickers("shares-")),
    !members.length ? say("nobody") : [
      html("p", {id: "idle"}, idle ? say("someIdle", number(idle), number(members.length)) : say("noneIdle", number(members.length))),
      html("div", {class: "thirds"}, LOADS.map((_, part) => histogram(members, part))),
      html("p", {class: "hint"}, say("sharesHint"))]);
}
