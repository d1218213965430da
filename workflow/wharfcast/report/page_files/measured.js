// A facility's measurements, and the lives of the member types that get no chart.

function measuredCell({ name, digits, is_life: isLife }, row) {
  if (row[name] === null) return "–";
  return isLife ? yearOrAfter(row[name]) : digits === null ? row[name] : fixed(row[name], digits);
}

function measurementSection(details) {
  const tables = data.measurements.filter(([name]) => details[name]?.length);
  if (!tables.length) return false;
  const limits = [...details.limits].sort((a, b) => a.limit_year - b.limit_year);
  const tableOf = (rows, shown) => plainTable(
    shown.filter(({ name }) => rows.some((row) => row[name] !== null && row[name] !== "")).map((column) => ({
      title: column.title, style: column.digits !== null || column.is_life ? "n" : column.name === "note" ? "why" : "whole", cell: (row) => measuredCell(column, row),
    })), rows);
  return html("section", { id: "measurements" },
    html("h2", {}, t("Measurements")),
    html("p", {}, html("a", { href: "#basis" }, t("The years rest on assumptions, and on some second-hand figures."))),
    html("ul", {}, limits.map((row) => html("li", { class: row.limit_year <= data.asOf ? "alert" : "" }, row.reason))),
    tables.map(([name, title, shown]) => [html("h3", {}, title), tableOf(details[name], shown)]));
}

const isUncharted = ({ member }, { lifetime }) => lifetime.some((row) => row.member === member && row.uncharted);

function unchartedSection({ lifetime }) {
  const rows = lifetime.filter((row) => row.uncharted);
  const life = (row) => (row.state === "by then or earlier" ? t("by {year}", { year: row.life_year }) : lifeWithInterval({ ...row, beyond: row.state !== "forecast" }));
  return rows.length > 0 && html("section", { id: "uncharted" }, html("h2", {}, t("Other members")), plainTable([
    { title: t("Members"), style: "whole", cell: (row) => row.member },
    { title: t("End of life, with no repairs"), style: "n", cell: life },
    { title: t("Note"), style: "why", cell: (row) => data.uncharted[row.uncharted] },
  ], rows));
}
