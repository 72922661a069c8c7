// The page's data and state, and the pieces that its sections are built from.
// Text only ever enters the page as text nodes, so no name can become markup.
const DATA = JSON.parse(document.getElementById("data").textContent);
const DAY = 1440, ROWS_AT_ONCE = 200;
// The data lists a run's recommended roster first, and the page lists them by cost.
const ROSTERS = DATA.cases.flatMap(run => run.rosters.map(roster => Object.assign(roster, {
  run, name: DATA.cases.length === 1 ? roster.id : [run.title, roster.id].filter(Boolean).join(" "),
})).sort((a, b) => a.id.localeCompare(b.id)));
const withEnd = (start, length) => [start, start + length];
for (const roster of ROSTERS) roster.members = roster.members.map(([legs, others, duties, load, requests, totals, margins, hardships]) => ({
  legs, load, requests, totals, margins, hardships,
  get others() { return others.map(([kind, ...period]) => [kind, ...withEnd(...period)]); },
  get duties() { return duties.map(number => roster.run.duties[number]).map(([start, length, destination]) => [...withEnd(start, length), destination]); },
}));
const RECOMMENDED = DATA.cases[0].rosters[0];
Object.assign(WORDS, DATA.words);
const state = {
  language: DATA.language, chosen: RECOMMENDED, axis: null, limits: {}, base: "", rank: "", name: "", page: 0, zoom: 1, sorting: {},
  other: DATA.cases.length > 1 ? DATA.cases[1].rosters[0] : ROSTERS.at(ROSTERS[0] === RECOMMENDED ? -1 : 0),
};

const inLanguage = (english, portuguese) => state.language === "pt" ? portuguese : english;
const locale = () => inLanguage("en-GB", "pt-BR");
const say = (key, ...values) => Object.hasOwn(WORDS, key) ? inLanguage(...WORDS[key]).replace(/\{(\d)\}/g, (_, n) => values[n]) : key;
const askedInWords = (kind, value) => inLanguage(...DATA.asked[kind]).replace("{value}", () => value);
const sum = values => values.reduce((total, value) => total + value, 0);
const scoreOf = (run, figures) => figures.cost + run.emptySeatPrice * figures.uncovered;
const hours = minutes => `${Math.floor(minutes / 60)}h${String(Math.round(minutes % 60)).padStart(2, "0")}`;
const percent = (share, digits = 1) => `${number(100 * share, digits)}%`;
const signed = (value, digits) => value ? (value > 0 ? "+" : "−") + number(Math.abs(value), digits) : "";

// Making a format is slow, and a large page uses each thousands of times.
const formats = new Map();
function formatter(kind, options) {
  const key = locale() + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new kind(locale(), options));
  return formats.get(key);
}
const number = (value, digits = 0) => formatter(Intl.NumberFormat, {minimumFractionDigits: digits, maximumFractionDigits: digits}).format(value);
const money = (run, amount) => (run.paySources ? "R$\u00a0" : "") + number(amount);
const dateAt = (run, minute) => new Date(Date.parse(run.first) + 60000 * minute);
const dateText = (date, options) => formatter(Intl.DateTimeFormat, {timeZone: "UTC", ...options}).format(date);
const moment = (run, minute) => dateText(dateAt(run, minute), {day: "numeric", month: "short", hour: "2-digit", minute: "2-digit"});

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on") || name === "tip") node[name] = value;
    else if (value !== false && value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter(child => child !== false && child !== undefined && child !== null));
  return node;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const show = (id, ...children) => document.getElementById(id).replaceChildren(...html("div", {}, children).childNodes);

// `options` are [value, text] pairs.
function picker(id, label, options, current, pick) {
  const select = html("select", {id, onchange: () => { pick(options[select.selectedIndex][0]); document.getElementById(id).focus(); }},
    options.map(([value, text]) => html("option", {selected: value === current}, text)));
  return html("label", {}, label, " ", select);
}

// A column is {title, value(row), text(row)?, attributes(row)?}; numbers are told from text by their first value.
function table(id, columns, rows, rowAttributes = () => ({})) {
  const box = html("div", {class: "scroll", id});
  const isNumber = columns.map(column => typeof (rows.length && column.value(rows[0])) === "number");
  let shown = ROWS_AT_ONCE;
  function draw() {
    const [by, direction] = state.sorting[id] ?? [];
    const key = columns[by]?.value;
    const sorted = key ? [...rows].sort((a, b) => direction * ((key(a) > key(b)) - (key(a) < key(b)))) : rows;
    const head = columns.map((column, index) => html("th",
      {class: isNumber[index] && "number", "aria-sort": index === by && (direction > 0 ? "ascending" : "descending")},
      html("button", {onclick() { state.sorting[id] = [index, index === by ? -direction : 1]; draw(); }},
        column.title, index === by && (direction > 0 ? " ▲" : " ▼"))));
    const body = sorted.slice(0, shown).map(row => html("tr", rowAttributes(row), columns.map((column, index) => html("td",
      {class: isNumber[index] && "number", ...column.attributes?.(row)},
      column.text ? column.text(row) : isNumber[index] ? number(column.value(row)) : column.value(row)))));
    box.replaceChildren(html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)));
    if (shown < rows.length) box.append(html("button", {class: "more", onclick() { shown *= 5; draw(); }}, say("more", number(shown), number(rows.length))));
  }
  draw();
  return box;
}

function ticksFor(values) {
  const low = values.reduce((a, b) => Math.min(a, b)), high = values.reduce((a, b) => Math.max(a, b));
  const rough = (high - low || Math.abs(high) / 50 || 1) / 4, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const first = Math.ceil(low / step - 1.05), last = Math.floor(high / step + 1.05);
  const ticks = Array.from({length: last - first + 1}, (_, index) => (first + index) * step).filter(tick => tick >= 0 || low < 0);
  return {ticks, digits: Math.max(0, -Math.floor(Math.log10(step)))};
}

// `marks` gets the two scales, and returns what to draw on them.
function plot(xs, ys, xTitle, yTitle, marks) {
  const [width, height, left, bottom] = [520, 320, 84, 44];
  const across = ticksFor(xs), up = ticksFor(ys);
  const scale = ({ticks}, from, to) => value => from + (to - from) * (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
  const x = scale(across, left, width - 36), y = scale(up, height - bottom, 14);
  return svg("svg", {class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${xTitle}, ${yTitle}`},
    across.ticks.map((tick, index) => [svg("line", {class: "grid", x1: x(tick), x2: x(tick), y1: 14, y2: height - bottom}),
      (across.ticks.length < 7 || index % 2 === 0) && svg("text", {x: x(tick), y: height - bottom + 16, "text-anchor": "middle"}, number(tick, across.digits))]),
    up.ticks.map(tick => [svg("line", {class: "grid", x1: left, x2: width - 36, y1: y(tick), y2: y(tick)}),
      svg("text", {x: left - 6, y: y(tick) + 4, "text-anchor": "end"}, number(tick, up.digits))]),
    svg("text", {x: (left + width) / 2, y: height - 6, "text-anchor": "middle"}, xTitle),
    svg("text", {transform: `translate(12 ${(height - bottom) / 2}) rotate(-90)`, "text-anchor": "middle"}, yTitle),
    marks(x, y));
}

// Any element with a `tip` function shows its text on hover or touch.
function showTip(event) {
  const tip = document.getElementById("tip"), text = event.target.tip?.();
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${event.clientY + tip.offsetHeight + 24 > innerHeight ? event.clientY - tip.offsetHeight - 10 : event.clientY + 16}px`;
}
