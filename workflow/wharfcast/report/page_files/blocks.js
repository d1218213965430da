// A facility's blocks side by side: their grades at each survey, and their years of work.

function gradeBar(row) {
  const [grades, shares] = [data.scales[row.grades], sharesOf(row)];
  const title = grades.map((grade, place) => `${grade}: ${percent(shares[place])}`).join(" · ");
  const parts = grades.map((grade, place) => shares[place] > 0 && html("i", { style: `flex-grow: ${shares[place]}; background: ${data.colours[grade]}` }));
  return html("div", { class: "grades", role: "img", title, "aria-label": title }, parts);
}

function blockSection({ surveys, work }) {
  const graded = surveys.filter((row) => row.block);
  const blocks = [...new Set(graded.map((row) => row.block))].sort(collator.compare);
  if (!blocks.length) return false;
  const rows = new Map();
  for (const row of [...graded].sort((a, b) => collator.compare(a.member, b.member) || a.surveyed - b.surveyed)) {
    const label = `${row.member} ${row.surveyed}`;
    rows.set(label, (rows.get(label) ?? new Map()).set(row.block, gradeBar(row)));
  }
  const yearsOf = (block) => work.filter((row) => row.block === block || !row.block).map((row) => html("div", {}, fiscalYear(row.year)));
  rows.set(t("Planned work"), new Map(blocks.map((block) => [block, yearsOf(block)])));
  const columns = blocks.map((block) => ({ title: block, cell: ([, cells]) => (cells.get(block)?.length === 0 ? "–" : cells.get(block) ?? "–") }));
  return html("section", { id: "blocks", class: blocks.length > 10 ? "landscape" : "", style: `--blocks: ${blocks.length}` },
    html("h2", {}, t("Grades by block")),
    html("div", { class: "legend" }, [...new Set(graded.map((row) => row.grades))].map((scale) => gradeKeys(data.scales[scale]))),
    plainTable([{ title: t("Block"), style: "whole", cell: ([label]) => label }, ...columns], [...rows]));
}
