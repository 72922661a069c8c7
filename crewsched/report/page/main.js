function drawPage() {
  const {run} = state.chosen;
  document.documentElement.lang = inLanguage("en", "pt-BR");
  document.title = `${run.instance} · crewsched`;
  show("top", html("h1", {}, run.instance),
    picker("chosen", say("roster"), rosterOptions(), state.chosen, choose),
    picker("language", inLanguage("Language", "Idioma"), [["en", "English"], ["pt", "Português"]], state.language, language => { state.language = language; drawPage(); }));
  for (const draw of [drawSummary, drawChoice, drawMoney, drawShares, drawHardships, drawCompare, drawGantt, drawLimits, drawOpen, drawSearch]) draw();
}

addEventListener("pointermove", showTip);
addEventListener("pointerdown", showTip);
addEventListener("resize", drawChart);
drawPage();
