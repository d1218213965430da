// The ranking and the action list. Only a page of rows is in the document, however many there are.

// A column with a `key`, a function of the row, sorts by it.
function pagedTable(holder, columns, pageSize, styleOf, style = "") {
  const body = html("tbody");
  const count = html("span", { role: "status" });
  const more = html("button", { type: "button" }, t("Show more"));
  const heads = columns.map((column) => html("th", { class: column.style ?? "", scope: "col" }, column.key ? html("button", { type: "button", title: t("Sort by this column") }, column.title) : column.title));
  let [rows, shown, sorting, direction] = [[], pageSize, null, 1];

  function compare(a, b) {
    const [one, other] = [a, b].map((row) => sorting.key(row)).map((value) => (value === "" ? null : value));
    // Rows with no value stay last in both directions.
    if (one === null || other === null) return (one === null) - (other === null);
    return direction * (typeof one === "string" ? collator.compare(one, other) : one - other);
  }
  function draw() {
    const ordered = sorting ? [...rows].sort(compare) : rows;
    body.replaceChildren(...ordered.slice(0, shown).map((row) => tableRow(columns, row, styleOf(row))));
    count.textContent = t("Showing {shown} of {count}", { shown: Math.min(shown, rows.length), count: rows.length });
    more.hidden = shown >= rows.length;
  }
  heads.forEach((head, index) => head.querySelector("button")?.addEventListener("click", () => {
    direction = sorting === columns[index] ? -direction : 1;
    sorting = columns[index];
    heads.forEach((other) => other.removeAttribute("aria-sort"));
    head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    draw();
  }));
  more.addEventListener("click", () => {
    shown *= 2;
    draw();
  });
  holder.append(html("div", { class: "scroll" }, html("table", { class: style }, html("thead", {}, html("tr", {}, heads)), body)), html("p", { class: "more" }, count, more));
  return (selection) => {
    [rows, shown] = [selection, pageSize];
    draw();
  };
}

const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const searchable = (text) => text.normalize("NFKC").toLowerCase();

const urgencyTag = (row) => html("span", { class: `urgency u${row.urgency ?? 4}` }, data.urgencies[row.urgency ?? 0]);

// A facility with no deck has no capacity ratio to take its priority from.
const priorityCell = (row) => [
  fixed(row.priority, 3),
  row.priority !== null && row.capacity_horizon === null && html("small", {}, html("span", { class: "tag assumed" }, t("assumed"))),
];

const trustTag = (row) => row.trust !== "none" && html("span", { class: `tag ${row.trust}` }, row.basis);

const ratingCell = (row) => [
  row.rating || "–",
  row.rating_horizon && html("small", {}, t("{year}: {rating}", { year: data.horizonYear, rating: row.rating_horizon })),
  row.rating_engineer && html("small", {}, t("engineer: {rating}", { rating: row.rating_engineer })),
];

function showRanking(ranking) {
  const show = pagedTable(document.getElementById("ranking-list"), [
    { title: t("Rank"), key: (row) => row.rank, style: "n", cell: (row) => withInterval(row, "rank", 0) },
    { title: t("Facility"), key: (row) => row.name || row.facility, style: "name", cell: (row) => nameOf(row.facility, row.name, (text) => html("a", { href: addressOf(row.facility) }, text)) },
    { title: t("Port"), key: (row) => row.port, style: "port", cell: (row) => row.port },
    { title: t("Urgency"), key: (row) => row.urgency, cell: (row) => [urgencyTag(row), html("small", {}, trustTag(row))] },
    { title: t("End of life"), key: (row) => row.life_year, style: "n", cell: lifeWithInterval },
    { title: t("Chance by {year}", { year: data.horizonYear }), key: (row) => row.life_probability, style: "n", cell: (row) => (row.life_probability === null ? "–" : chance(row.life_probability)) },
    { title: t("Capacity ratio in {year}", { year: data.horizonYear }), key: (row) => row.capacity_horizon, style: "n", cell: (row) => withInterval(row, "capacity_horizon", 2) },
    { title: t("Priority"), key: (row) => row.priority, style: "n", cell: priorityCell },
    { title: t("Rating (indicative)"), key: (row) => row.rating, style: "whole", cell: ratingCell },
    { title: t("Why"), style: "why", cell: (row) => row.reason },
  ], 100, (row) => row.trust);
  const [search, port] = ["search", "port"].map((id) => document.getElementById(id));
  const ports = [...new Set(ranking.map((row) => row.port))].filter(Boolean).sort(collator.compare);
  port.append(...ports.map((name) => html("option", { value: name }, name)));
  const names = ranking.map((row) => searchable(`${row.facility}\n${row.name}\n${row.port}`));
  function update() {
    const wanted = searchable(search.value.trim());
    show(ranking.filter((row) => names[row.at].includes(wanted) && (!port.value || row.port === port.value)));
  }
  for (const control of [search, port]) control.addEventListener("input", update);
  update();
}

// A forecast is never certain, so it is not rounded to 0% or 100%.
function chance(probability) {
  return probability > 0.99 ? "> 99%" : probability < 0.01 ? "< 1%" : `${Math.round(100 * probability)}%`;
}

function actionColumns() {
  // Work that names no member type is on the deck. An inspection sees them all.
  const memberOf = (row) => row.member || (row.is_on_deck ? t("slabs and beams") : "");
  const address = (row) => ({ girder: "#girders", steel: "#steel" })[row.subject] ?? addressOf(row.asset);
  return [
    { title: t("Year"), key: (row) => row.year, style: "whole", cell: (row) => [fiscalYear(row.year), row.limit_passed && html("small", { class: "alert" }, t("limit passed"))] },
    { title: t("Asset"), key: (row) => row.name || row.asset, style: "name", cell: (row) => nameOf(row.asset, row.name, (text) => html("a", { href: address(row) }, text)) },
    { title: t("Block"), key: (row) => row.block, cell: (row) => row.block && [html("span", { class: "on-card" }, t("Block"), " "), row.block.replaceAll(";", ", ")] },
    { title: t("Members"), key: memberOf, style: "member", cell: memberOf },
    { title: t("Action"), key: (row) => row.action, style: "action", cell: (row) => row.action },
    { title: t("Why"), style: "why", cell: (row) => row.reason },
  ];
}

function showActions(actions) {
  // Only what is shown is printed, so a port's first page holds all of this year.
  const pageSize = Math.min(Math.max(50, actions.filter((row) => row.year <= data.asOf).length), 300);
  const show = pagedTable(document.getElementById("action-list"), actionColumns(), pageSize, () => "", "cards");
  const [asset, year, kind] = ["asset", "year", "kind"].map((name) => document.getElementById(`action-${name}`));
  const options = (valueOf, labelOf) => [...new Map(actions.map((row) => [valueOf(row), row]))].map(([value, row]) => [value, String(labelOf(row))]);
  const elements = (pairs) => pairs.map(([value, label]) => html("option", { value }, label));
  const byLabel = (pairs) => elements(pairs.sort((a, b) => collator.compare(a[1], b[1])));
  const [ofSubject, ofAction] = [(row) => `subject:${row.subject}`, (row) => `action:${row.action}`];
  asset.append(...byLabel(options((row) => row.asset, (row) => (row.name && row.name !== row.asset ? `${row.name} (${row.asset})` : row.asset))));
  year.append(...elements(options((row) => row.year, (row) => fiscalYear(row.year)).sort((a, b) => a[0] - b[0])));
  const subjects = options(ofSubject, (row) => (row.subject === "deck" ? t("wharf or quay") : row.kind));
  if (subjects.length > 1) kind.append(html("optgroup", { label: t("Asset") }, byLabel(subjects)));
  kind.append(html("optgroup", { label: t("Action") }, byLabel(options(ofAction, (row) => row.action))));
  const allows = (control, ...values) => !control.value || values.includes(control.value);
  const update = () => show(actions.filter((row) => allows(asset, row.asset) && allows(year, String(row.year)) && allows(kind, ofSubject(row), ofAction(row))));
  for (const control of [asset, year, kind]) control.addEventListener("input", update);
  update();
}
