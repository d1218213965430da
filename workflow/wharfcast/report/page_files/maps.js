// A facility's members in their rows and columns, for each survey side by side.

const MAP_CELL = 18;
const distinct = (rows, name) => [...new Set(rows.map((row) => row[name]))];
const ascending = (a, b) => a - b;

// Each cell has its grade's letter as well as its colour, so the map can be read in grey.
function mapGrid(members, rows, columns, year) {
  const axis = Number(members[0].placed);
  const at = (values, value) => (values.indexOf(value) + axis) * MAP_CELL;
  const label = (x, y, text, style = "") => svg("text", { x: x + MAP_CELL / 2, y: y + 13, class: style }, String(text));
  const [width, height] = [columns, rows].map((values) => (values.length + axis) * MAP_CELL + 1);
  const seen = members.filter((member) => member.surveyed === year);
  return html("div", {}, html("small", {}, String(year)),
    svg("svg", { width, height, role: "img", "aria-label": seen.map((member) => `${member.member_id}: ${member.grade}`).join(", ") },
      axis > 0 && [rows.map((row) => label(0, at(rows, row), row)), columns.map((column) => label(at(columns, column), 0, column))],
      seen.map(({ row, column, grade, member_id: id }) => svg("g", { "data-id": id },
        svg("title", {}, `${id}: ${grade}`),
        svg("rect", { x: at(columns, column) + 0.5, y: at(rows, row) + 0.5, width: MAP_CELL, height: MAP_CELL, fill: data.colours[grade] }),
        label(at(columns, column), at(rows, row), grade, data.darkGrades.includes(grade) ? "on-dark" : "on-light")))));
}

function mapPanel(members) {
  const [{ member, series, placed }] = members;
  const [rows, columns, years] = ["row", "column", "surveyed"].map((name) => distinct(members, name).sort(ascending));
  const ends = distinct([members[0], members.at(-1)], "member_id").join("–");
  return html("div", { class: "map" },
    html("h4", {}, member, " ", placed ? series : `${ends}*`),
    html("div", { class: "surveys" }, years.map((year) => mapGrid(members, rows, columns, year))));
}

function blockMaps(block, members, notable) {
  const grids = new Map();
  for (const row of [...members].sort((a, b) => b.placed - a.placed || a.order - b.order || collator.compare(a.series, b.series))) {
    const key = JSON.stringify([row.member, row.series, row.placed]);
    if (!grids.has(key)) grids.set(key, []);
    grids.get(key).push(row);
  }
  const list = (name, title) => notable.some((row) => row[name]) && html("p", { class: name },
    html("b", {}, title), notable.filter((row) => row[name]).map((row) => [" ", html("span", { class: "tag" }, row.member), " ", row[name]]));
  return html("div", { class: "block" },
    html("h3", {}, block ? t("Block {name}", { name: block }) : t("Whole")),
    html("div", { class: "maps" }, [...grids.values()].map(mapPanel)),
    list("worst", t("In the worst grade")),
    list("worsened", t("Worsened")));
}

function mapSection({ members, notable, register: [entry] }) {
  if (!entry.has_members) return false;
  const ofBlock = (rows, block) => rows.filter((row) => row.block === block);
  const scales = Object.values(data.scales).filter((grades) => members.some((row) => grades.includes(row.grade)));
  return html("section", { id: "maps" }, html("h2", {}, t("Maps of grades")),
    !members.length && html("p", { class: "notice" }, t("The maps of this facility are left out, to keep the page small. The command wharfcast export draws them, and members.csv lists the members.")),
    html("div", { class: "legend" }, scales.map(gradeKeys)),
    members.some((row) => !row.placed) && html("p", {}, html("small", {}, t("Members marked * have no row and column, and are laid out in order of their ids."))),
    distinct(members, "block").sort(collator.compare).map((block) => blockMaps(block, ofBlock(members, block), ofBlock(notable, block))));
}
