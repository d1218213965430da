// How a facility is rated, and all that falls due there. The rows are those of the action list.

function failedNotice({ actions }) {
  const blocks = distinct(actions.filter((row) => row.is_failed), "block").sort(collator.compare);
  return blocks.length > 0 && html("p", { id: "facility-failed" },
    html("strong", { class: "alert" }, t("Blocks estimated to be past the repair limit: {blocks}.", { blocks: blocks.join(", ") })), " ",
    t("Inspect them in detail, and consider limiting loads on those that wait for repair."));
}

function dueSection({ actions, queue }) {
  const [year, , ...others] = actionColumns();
  const ordered = [...actions].sort((a, b) => a.year - b.year);
  const [now, later] = [ordered.filter((row) => row.year <= data.asOf), ordered.filter((row) => row.year > data.asOf)];
  const cards = (columns, rows) => plainTable(columns, rows, "cards");
  return [
    html("section", { id: "facility-due" },
      html("h2", {}, t("To do in {year}", { year: fiscalYear(data.asOf) })),
      now.length ? cards([year, ...others], now) : html("p", {}, t("Nothing falls due.")),
      queue.length > 0 && [html("h3", {}, t("Waiting in this year's queue")), cards(others, queue)]),
    later.length > 0 && html("section", { id: "facility-plan" }, html("h2", {}, t("Later work and inspections")), cards([year, ...others], later)),
  ];
}

function ratingSection({ ratings }) {
  const surveyed = ratings.filter((row) => !row.is_forecast);
  if (!surveyed.length) return false;
  const members = distinct([...surveyed].sort((a, b) => a.order - b.order), "member");
  const rating = (rows, block) => (member) => {
    const found = rows.find((row) => row.member === member && row.block === block)?.rating;
    return found === "A" ? html("b", { class: "alert" }, found) : found ?? "–";
  };
  return html("section", { id: "ratings" }, html("h2", {}, t("Ratings by member type and block")),
    html("p", {}, html("small", {}, t("The rating A-D is as last surveyed. It is indicative: its rule has not been checked against the inspection guideline, which also asks for an engineer's judgement."))),
    plainTable([
      { title: t("Members"), style: "whole", cell: (member) => member || t("All") },
      ...distinct(surveyed, "block").filter(Boolean).sort(collator.compare).map((block) => ({ title: block, cell: rating(surveyed, block) })),
      { title: t("Whole"), cell: rating(surveyed, "") },
      { title: t("{year}, with no repairs", { year: data.horizonYear }), cell: rating(ratings.filter((row) => row.is_forecast), "") },
    ], members, "narrow"));
}

function inspectionSection({ actions, inspections }) {
  const visits = actions.filter((row) => row.is_inspection);
  if (!visits.length && !inspections.length) return false;
  const year = Math.min(...visits.map((row) => row.year));
  const kinds = distinct(visits.filter((row) => row.year === year), "action").join(", ");
  return html("section", { id: "inspections" }, html("h2", {}, t("Next inspection")),
    visits.length > 0 && html("p", {}, html("b", {}, fiscalYear(year)), " ", kinds),
    inspections.length > 0 && [html("h3", {}, t("Periodic inspection")), plainTable([
      { title: t("Members"), style: "whole", cell: (row) => row.member },
      { title: t("Recommended"), style: "n", cell: (row) => row.next_year },
      { title: t("Required by"), style: "n", cell: (row) => row.required_year },
      { title: t("Why"), style: "why", cell: (row) => row.cause },
      { title: t("Interval by cost alone (years)"), style: "n", cell: (row) => row.best_interval ?? "–" },
      { title: t("Early, then late (years)"), style: "n", cell: (row) => (row.early_interval ? `${row.early_interval} → ${row.late_interval}` : "–") },
    ], inspections), html("p", {}, html("small", {}, t("An interval by cost alone never puts off the required year.")))]);
}
