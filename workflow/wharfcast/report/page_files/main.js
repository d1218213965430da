const ranking = data.ranking ? rowsOf(data.ranking).map((row, at) => ({ ...row, at })) : [];

// Judged when the page is read, so that the file itself does not depend on the day it was made.
const yearsAgo = new Date().getFullYear() - data.asOf;
const dated = document.getElementById("dated");
dated.hidden = yearsAgo < 2;
dated.textContent = t("This assessment shows {year}, {years} years ago. The structures have aged since.", { year: data.asOf, years: yearsAgo });

if (data.ranking) showRanking(ranking);
showActions(rowsOf(data.actions));
for (const holder of document.querySelectorAll("[data-charts]")) holder.append(...data.charts[holder.dataset.charts].map(portfolioChart));

function facilityIn(hash) {
  try {
    return hash.startsWith("#facility=") ? decodeURIComponent(hash.slice("#facility=".length)) : null;
  } catch {
    return hash;
  }
}

// Where the reader left the portfolio for a facility, to come back to.
let left = null;

async function route(event) {
  const [portfolio, facility, lost] = ["portfolio", "facility", "lost"].map((id) => document.getElementById(id));
  const [hash, wanted] = [location.hash, facilityIn(location.hash)];
  const row = ranking.find((own) => own.facility === wanted);
  if (row && event && !portfolio.hidden) left = { hash: new URL(event.oldURL).hash, y: scrollY, focus: document.activeElement };
  const view = row ? await facilityView(row, left ? left.hash || "#" : "#ranking") : [];
  if (hash !== location.hash) return;
  const isBack = portfolio.hidden && left?.hash === hash;
  facility.replaceChildren();
  fill(facility, {}, view);
  [portfolio.hidden, facility.hidden, lost.hidden] = [Boolean(row), !row, wanted === null || Boolean(row)];
  lost.textContent = t("This assessment has no facility {name}.", { name: wanted });
  if (wanted !== null) {
    facility.querySelector("h2")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  } else if (isBack) {
    left.focus?.focus({ preventScroll: true });
    scrollTo(0, left.y);
  } else if (hash) {
    document.getElementById(hash.slice(1))?.scrollIntoView();
  }
}
addEventListener("hashchange", route);
route();

// With no Japanese font installed, Chromium keeps boxes for text that it set before ours was loaded.
// Any change to the font makes it set that text again.
document.fonts.load("1em Embedded", "港").then(() => document.body.classList.add("font-loaded"));

// Paper cannot be clicked open. A facility's source rows print only if the reader has opened them.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("#portfolio details:not([open])")];
  folded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)));
