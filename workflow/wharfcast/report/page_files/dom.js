// Building elements and wording numbers. Text only ever goes in as text nodes, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

function t(text, values = {}) {
  return (data.words[text] ?? text).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

function rowsOf({ columns, data: rows }) {
  return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
}

const fixed = (value, digits) => (value === null ? "–" : value.toFixed(digits));
const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.095 ? 1 : 0)}%`;

const fiscalYear = (year) => data.fiscalYears[year] ?? year;
// A facility as a person knows it, with the identifier that the tables use.
const nameOf = (identifier, name, wrap = (text) => text) => [wrap(name || identifier), name && name !== identifier && html("small", {}, " ", identifier)];

// By its identifier, so that a saved link opens the same facility after the ranking has changed.
const addressOf = (facility) => `#facility=${encodeURIComponent(facility)}`;

function withInterval(row, name, digits) {
  if (row[name] === null) return "–";
  const [value, low, high] = ["", "_low", "_high"].map((end) => fixed(row[name + end], digits));
  return [value, low !== high && html("small", {}, ` (${low}–${high})`)];
}

// A year far ahead is too unsure to be named. `isLater` marks a year that is only a lower bound.
const yearOrAfter = (year, isLater = false) =>
  (isLater || year > data.lastNamedYear ? t("after {year}", { year: Math.min(year, data.lastNamedYear) }) : String(year));

function lifeWithInterval(row) {
  if (row.life_year === null) return "–";
  const [value, low, high] = [yearOrAfter(row.life_year, row.beyond), yearOrAfter(row.life_year_low), yearOrAfter(row.life_year_high)];
  const interval = row.life_year_high > data.lastNamedYear ? t("{year} or later", { year: low }) : `${low}–${high}`;
  return [value, low !== high && html("small", {}, ` (${interval})`)];
}

// A column is {title, cell(row), style}.
const tableRow = (columns, row, style = "") =>
  html("tr", { class: style }, columns.map((column) => html("td", { class: column.style ?? "" }, column.cell(row))));

function plainTable(columns, rows, style = "") {
  const head = html("tr", {}, columns.map((column) => html("th", { class: column.style ?? "" }, column.title)));
  const body = html("tbody", {}, rows.map((row) => tableRow(columns, row)));
  return html("div", { class: "scroll" }, html("table", { class: style }, html("thead", {}, head), body));
}
