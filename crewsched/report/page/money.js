// The chosen roster's cost, by part and by base.
function drawMoney() {
  const roster = state.chosen, {run, parts} = roster, bases = Object.keys(roster.partsByBase).sort();
  if (!bases.length) return show("money");
  const amountOf = (amounts, part) => part === "cost" ? sum(Object.values(amounts)) : amounts[part];
  const amounts = (title, own) => ({title, value: part => amountOf(own, part), text: part => money(run, amountOf(own, part))});
  show("money", html("h2", {}, say("money", roster.name)),
    table("costs", [
      {title: "", value: part => say(part)},
      amounts(say("allBases"), parts),
      {title: say("share"), value: part => amountOf(parts, part), text: part => roster.cost > 0 ? percent(amountOf(parts, part) / roster.cost, 0) : ""},
      ...(bases.length > 1 ? bases : []).map(base => amounts(base, roster.partsByBase[base])),
    ], [...Object.keys(parts), "cost"], part => ({class: part === "cost" && "total"})),
    roster.fixed_pay !== null && html("p", {}, say("fixedPay", money(run, roster.fixed_pay))),
    run.summary.guaranteed_pay > 0 && html("p", {id: "guaranteed"}, say("guaranteedPay", run.summary.recommended, money(run, run.summary.guaranteed_pay))),
    moneyNote(run));
}
