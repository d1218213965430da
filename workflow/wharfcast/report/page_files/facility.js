// One facility's view, drawn when it is opened.

const rowsAt = (columns, at) =>
  columns.at.flatMap((own, index) => (own === at ? [Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[index]]))] : []));

async function detailsOf(at) {
  const text = document.querySelectorAll("script.pack")[Math.floor(at / data.perPack)].textContent;
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const pack = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  return Object.fromEntries(Object.entries(pack).map(([name, table]) => [name, rowsAt(table, at)]));
}

const sharesOf = (row) => data.scales[row.grades].map((_, place) => row[`share${place}`] / 1000);
const sourceOf = (row) => [row.source_file, row.source_sheet, t("row {n}", { n: row.source_row })].filter(Boolean).join(", ");

function surveyChart(seen, fitted) {
  const grades = data.scales[seen[0].grades];
  const bar = (label, row) => ({ label, parts: sharesOf(row).map((share, index) => [share, data.colours[grades[index]]]) });
  const bars = seen.flatMap((row) => [
    bar(t("{year} survey", { year: row.surveyed }), row),
    ...fitted.filter((fit) => fit.surveyed === row.surveyed).map((fit) => bar(fit.repaired ? t("repaired course") : t("model"), fit)),
  ]);
  const verdict = !fitted.length ? t("No rate could be fitted to these surveys.")
    : fitted.every((fit) => fit.repaired) ? t("These surveys follow a repair, so each stands beside the course of a repaired deck.")
    : fitted[0].poor_fit ? t("The model does not describe the survey well, so treat the forecast with care.")
    : t("The model, with its own rate of {rate} grades a year, is close enough to the survey.", { rate: fixed(fitted[0].rate, 3) });
  return figure(t("Surveys against the model"), verdict, barRows(bars, t("Share of members (%)"), (value) => String(100 * value)), gradeKeys(grades));
}

function sharesChart(forecast, life) {
  const scale = forecast[0].grades;
  const [grades, limits] = [data.scales[scale], data.limits[scale]];
  const years = forecast.map((row) => row.year);
  const [first, last] = [years[0], years.at(-1)];
  const plot = frame([first, last], [0, 100], t("Year"), t("Share of members (%), worst at the bottom"), { years: true });
  let floor = years.map(() => 0);
  for (const grade of [...grades].reverse()) {
    const ceiling = forecast.map((row, index) => floor[index] + 100 * sharesOf(row)[grades.indexOf(grade)]);
    plot.area(years, floor, ceiling, { fill: data.colours[grade], stroke: "#fff", "stroke-width": 0.5 });
    floor = ceiling;
  }
  const keys = gradeKeys(grades);
  limits.forEach(([share, name], index) => {
    const style = { ...STROKES.reference, "stroke-dasharray": index === 0 ? "5 3" : index === limits.length - 1 ? "1.5 2.5" : "9 2 1.5 2" };
    for (const stroke of [{ stroke: "#fff", "stroke-width": 3 }, style]) plot.line([first, last], [100 * share, 100 * share], stroke);
    keys.push(lineKey(style, `${percent(share)} ${name}`));
  });
  if (life.life_year_high > first && life.life_year_low < last) {
    const span = [Math.max(life.life_year_low, first), Math.min(life.life_year_high, last)];
    const style = { stroke: "#39b4ff", "stroke-width": 5 };
    plot.line(span, span.map(() => 100 * limits[0][0]), style);
    keys.push(lineKey(style, t("End of life, 90% interval")));
  }
  const values = { year: Math.min(life.life_year, data.lastNamedYear), low: yearOrAfter(life.life_year_low), high: yearOrAfter(life.life_year_high), chance: chance(life.life_probability), horizon: data.horizonYear };
  const sentence = life.state === "by then or earlier" ? t("The end-of-life limit was already passed by {year}.", values)
    : life.life_year > data.lastNamedYear && life.life_year_low <= data.lastNamedYear ? t("With no further repair, life ends after {year}, or in {low} at the early end of the 90% interval.", values)
    : life.state === "forecast" && life.life_year <= data.lastNamedYear ? t("With no further repair, life ends in {year} (90%: {low} to {high}). The chance of that by {horizon} is {chance}.", values)
    : t("The end-of-life limit is not reached by {year}.", values);
  return figure(t("Grades over time, with no repairs"), sentence, plot.drawing, keys);
}

function meanGradeChart(forecast, planned) {
  const grades = data.scales[forecast[0].grades];
  const column = (name) => forecast.map((row) => row[name]);
  const years = column("year");
  const plot = frame([years[0], years.at(-1)], [0, grades.length - 1], t("Year"), t("Mean grade"), { years: true, yNames: grades });
  plot.area(years, column("mean_grade_low"), column("mean_grade_high"), { fill: "var(--light)", opacity: 0.6 });
  plot.line(years, column("mean_grade"), STROKES.main);
  const row = forecast.find(({ year }) => year === data.horizonYear);
  const sentence = t("With no further repair, a survey in {year} should find a mean grade of {mean} (90%: {low} to {high}), where 0 is sound.",
    { year: row.year, mean: fixed(row.mean_grade, 1), low: fixed(row.mean_grade_low, 1), high: fixed(row.mean_grade_high, 1) });
  const isRepaired = planned && fixed(planned.mean_grade, 1) !== fixed(row.mean_grade, 1);
  const repaired = isRepaired ? " " + t("With the work planned until then, it should find {mean}.", { mean: fixed(planned.mean_grade, 1) }) : "";
  return figure(t("How sure the forecast is"), sentence + repaired, plot.drawing, [lineKey(STROKES.main, t("Forecast")), boxKey("var(--light)", t("90% interval"))]);
}

function blockChart(blocks) {
  const ordered = [...blocks].sort((a, b) => a.capacity_ratio - b.capacity_ratio).slice(0, 20);
  const bars = ordered.map((row) => ({ label: t("Block {name}", { name: row.block }), parts: [[row.capacity_ratio, data.colours[row.representative_grade]]], mark: row.later }));
  const sentence = t("Block {name} is the weakest of {count}, at {ratio} in {year}. Colours are representative grades.",
    { name: ordered[0].block, count: blocks.length, ratio: fixed(ordered[0].capacity_ratio, 2), year: ordered[0].year });
  const keys = [gradeKeys(data.scales.four), keyItem(dot(10, 5, "reference"), t("Forecast for {year}", { year: data.horizonYear }))];
  return figure(t("Capacity by block"), sentence, barRows(bars, t("Capacity ratio (a lower bound)"), String), keys);
}

function memberSection(rate, details) {
  const own = (name) => details[name].filter((row) => row.member === rate.member);
  const [seen, forecast, blocks] = ["seen", "forecast", "blocks"].map(own);
  const [trust, basis] = { survey: ["measured", t("measured")], environment: ["estimated", t("estimated")] }[rate.origin] ?? ["assumed", t("assumed")];
  const figures = { rate: fixed(rate.rate, 3), low: fixed(rate.rate_low, 3), high: fixed(rate.rate_high, 3) };
  return html("section", {},
    html("h2", {}, rate.member[0].toUpperCase() + rate.member.slice(1)),
    html("p", {}, trustTag({ trust, basis }), " ", t("The forecast uses a rate of {rate} grades a year (90%: {low} to {high}).", figures), " ",
      rate.pooled && t("It is pooled with the portfolio."), rate.note && ` (${rate.note})`),
    html("div", { class: "charts" },
      seen.length > 0 && html("div", {}, surveyChart(seen, own("fitted")), blocks.length > 0 && blockChart(blocks)),
      forecast.length > 0 && [sharesChart(forecast, own("lifetime")[0]), meanGradeChart(forecast, own("planned")[0])]));
}

function sourceSection({ surveys, register: [entry] }) {
  const shares = (row) => sharesOf(row).map((share, index) => `${data.scales[row.grades][index]}: ${percent(share)}`).join(" · ");
  return html("section", { id: "sources" }, html("h2", {}, t("Source rows")), html("p", {}, t("Register: {place}", { place: sourceOf(entry) })),
    surveys.length ? html("details", {}, html("summary", {}, t("Survey rows: {n}", { n: surveys.length })), plainTable([
      { title: t("Year"), style: "n", cell: (row) => row.surveyed },
      { title: t("Members"), style: "whole", cell: (row) => row.member },
      { title: t("Block"), cell: (row) => row.block || "–" },
      { title: t("Count"), style: "n", cell: (row) => row.members ?? "–" },
      { title: t("Grades"), style: "whole", cell: shares },
      { title: t("Source"), style: "why", cell: sourceOf },
    ], surveys)) : html("p", {}, t("There is no survey.")));
}

async function facilityView(row, back) {
  if (!window.DecompressionStream) return [html("h2", { class: "lead" }, t("A facility's view needs Chrome or Edge 92, Firefox 113, Safari 16.4, or a later version."))];
  const details = await detailsOf(row.at);
  const { built } = details.register[0];
  const priority = { value: fixed(row.priority, 3) };
  const facts = [
    row.rank && (row.rank_low === row.rank_high ? t("Rank {rank}", row) : t("Rank {rank} (90%: {low} to {high})", { rank: row.rank, low: row.rank_low, high: row.rank_high })),
    row.rating && t("Rating {rating} (indicative)", row),
    row.rating_engineer && t("The register rates it {rating}", { rating: row.rating_engineer }),
    row.priority !== null && (row.capacity_horizon === null ? t("Priority {value} (assumed)", priority) : t("Priority {value}", priority)),
    row.port && t("Port {name}", { name: row.port }),
    built && t("Completed in {year}", { year: built }),
  ];
  return [
    html("p", { class: "back" }, html("a", { href: back }, t("← Back"))),
    html("h2", { class: "lead", tabindex: -1 }, nameOf(row.facility, row.name)),
    html("p", {}, urgencyTag(row), " ", facts.filter(Boolean).join(" · ")),
    html("p", {}, details.standing[0].reason),
    failedNotice(details),
    dueSection(details),
    ratingSection(details),
    mapSection(details),
    blockSection(details),
    measurementSection(details),
    details.rates.filter((rate) => !isUncharted(rate, details)).map((rate) => memberSection(rate, details)),
    unchartedSection(details),
    inspectionSection(details),
    sourceSection(details),
    html("p", { class: "notice" }, t("This is a screening from visual grades. It is no substitute for a structural assessment.")),
  ];
}
