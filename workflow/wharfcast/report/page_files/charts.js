// Small SVG charts. Each has a title, units on both axes, a key, and a sentence that says what it shows.

const SVG_NAMESPACE = document.createRange().createContextualFragment("<svg></svg>").firstChild.namespaceURI;
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [380, 240, 58, 356, 26, 200];
const STROKES = {
  main: { stroke: "var(--blue)", "stroke-width": 2, fill: "none" },
  reference: { stroke: "var(--ink)", "stroke-width": 1.5, "stroke-dasharray": "5 3", fill: "none" },
};

function ticks(low, high, whole) {
  const rough = (high - low || 1) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max([1, 2, 5, 10].map((n) => n * power).find((n) => n >= rough), whole ? 1 : 0);
  const values = [];
  for (let n = Math.ceil(low / step - 1e-9); n * step <= high + step * 1e-9; n++) values.push(Number((n * step).toPrecision(10)));
  return values;
}

const compact = new Intl.NumberFormat(document.documentElement.lang, { notation: "compact", maximumSignificantDigits: 3 });

const tickText = (value) => (value < 1e6 ? value.toLocaleString("en", value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 }) : compact.format(value));

// Of ascending values, those whose labels do not run into the one before.
function spaced(values, x) {
  let last = -Infinity;
  return values.filter((value) => x(value) - last >= 48 && (last = x(value)));
}

// Returns the drawing, and the functions that place a value on it.
function frame([x0, x1], [y0, y1], xLabel, yLabel, { years = false, counts = false, yNames, xNames } = {}) {
  const x = (value) => LEFT + ((RIGHT - LEFT) * (value - x0)) / (x1 - x0 || 1);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - y0)) / (y1 - y0 || 1);
  const drawing = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    ticks(y0, y1, yNames || counts).map((value) => [
      svg("line", { x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value), stroke: "var(--faint)" }),
      svg("text", { x: LEFT - 5, y: y(value) + 4, "text-anchor": "end" }, yNames?.[value] ?? tickText(value)),
    ]),
    (xNames ? spaced([...xNames.keys()], x) : ticks(x0, x1, years)).map((value) => svg("text", { x: x(value), y: BOTTOM + 16, "text-anchor": "middle" }, xNames?.[value] ?? (years ? String(value) : tickText(value)))),
    svg("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, xLabel),
    svg("text", { x: 0, y: 13 }, yLabel));
  const points = (xs, ys) => xs.map((value, index) => `${x(value).toFixed(1)},${y(ys[index]).toFixed(1)}`);
  const line = (xs, ys, style) => drawing.append(svg("polyline", { points: points(xs, ys).join(" "), ...style }));
  const area = (xs, lows, highs, style) =>
    drawing.append(svg("polygon", { points: [...points(xs, lows), ...points(xs, highs).reverse()].join(" "), ...style }));
  return { drawing, x, y, line, area };
}

const keyItem = (mark, label) => html("span", {}, svg("svg", { viewBox: "0 0 20 10", "aria-hidden": "true" }, mark), label);
const boxKey = (colour, label) => keyItem(svg("rect", { width: 20, height: 10, fill: colour, stroke: "var(--muted)" }), label);
const lineKey = (style, label) => keyItem(svg("line", { x1: 0, x2: 20, y1: 5, y2: 5, ...style }), label);
const gradeKeys = (grades) => grades.map((grade) => boxKey(data.colours[grade], grade));
const dot = (cx, cy, style) =>
  svg("circle", { cx, cy, r: 3.2, ...(style === "main" ? { fill: "var(--blue)", opacity: 0.6 } : { fill: "#fff", stroke: "var(--ink)" }) });

function figure(title, sentence, drawing, keys) {
  fill(drawing, { role: "img", "aria-label": `${title}. ${sentence}` }, []);
  return html("figure", {}, html("h4", {}, title), html("figcaption", {}, sentence), drawing, html("div", { class: "legend" }, keys));
}

// A label near an edge of the plot runs inwards.
const note = (x, y, text) =>
  svg("text", { x: x + (x < LEFT + 60 ? 6 : x > RIGHT - 60 ? -6 : 0), y, class: "note", "text-anchor": x < LEFT + 60 ? "start" : x > RIGHT - 60 ? "end" : "middle" }, text);

// A value over the chart's `ceiling` is drawn at the ceiling, with an arrow and its figure.
function markCut(plot, { series, ceiling }) {
  const cut = new Map();
  for (const { x, y } of series) x.forEach((at, index) => y[index] > Math.max(ceiling, cut.get(at) ?? 0) && cut.set(at, y[index]));
  const [years, top] = [[...cut.keys()].sort((a, b) => a - b), plot.y(ceiling)];
  for (const at of years) plot.drawing.append(svg("path", { d: `M${plot.x(at)},${top - 12}l4,7h-8z`, fill: "var(--ink)" }));
  years.slice(0, 3).forEach((at, place) => plot.drawing.append(note(plot.x(at), top + 4 + 13 * place, `${at}: ${tickText(cut.get(at))}`)));
}

function portfolioChart(chart) {
  const { ceiling = Infinity, marks = [] } = chart;
  const xs = [...chart.series.flatMap((series) => series.x), ...marks.map(([at]) => at)];
  const highest = Math.min(Math.max(...chart.series.flatMap((series) => series.y)), ceiling);
  const margin = chart.years ? 1 : chart.xNames ? 0.3 : 0.03 * (Math.max(...xs) - Math.min(...xs)) || 0.5;
  const headroom = marks.length ? 1.4 : ceiling < Infinity ? 1.1 : 1.06;
  const plot = frame([Math.min(...xs) - margin, Math.max(...xs) + margin], [0, headroom * highest || 1], chart.x, chart.y, chart);
  marks.forEach(([at], place) => plot.drawing.append(svg("line", { x1: plot.x(at), x2: plot.x(at), y1: TOP + 12 + 13 * place, y2: BOTTOM, ...STROKES.reference, "stroke-width": 1 })));
  marks.forEach(([at, text], place) => plot.drawing.append(note(plot.x(at), TOP + 9 + 13 * place, text)));
  const keys = chart.series.map(({ kind, label, style, x, y: values }) => {
    const y = values.map((value) => Math.min(value, ceiling));
    if (kind === "labelled") {
      plot.line(x, y, STROKES.main);
      plot.drawing.append(...x.map((value, index) => svg("text", { x: plot.x(value), y: plot.y(y[index]) - 7, class: "note", "text-anchor": "middle" }, tickText(y[index]))));
    }
    if (kind === "points" || kind === "labelled") {
      plot.drawing.append(...x.map((value, index) => dot(plot.x(value), plot.y(y[index]), style)));
      return keyItem(dot(10, 5, style), label);
    }
    if (kind === "bars") {
      x.forEach((value, index) => plot.area([value - 0.4, value + 0.4], [0, 0], [y[index], y[index]], { fill: "var(--blue)" }));
      return boxKey("var(--blue)", label);
    }
    const twice = (own) => own.flatMap((value) => [value, value]);
    plot.line(...(kind === "steps" ? [twice(x).slice(1), twice(y)] : [x, y]), STROKES[style]);
    return lineKey(STROKES[style], label);
  });
  if (ceiling < Infinity) markCut(plot, chart);
  return figure(chart.title, chart.sentence, plot.drawing, keys);
}

// Horizontal bars from 0 to 1. A bar is {label, parts: [[length, colour]], mark}.
function barRows(bars, axisLabel, tickLabel) {
  const [left, pitch] = [104, 22];
  const x = (value) => left + (RIGHT - left) * value;
  const foot = bars.length * pitch + 6;
  return svg("svg", { viewBox: `0 0 ${WIDTH} ${foot + 38}` },
    [0, 0.25, 0.5, 0.75, 1].map((value) => [
      svg("line", { x1: x(value), x2: x(value), y1: 2, y2: foot, stroke: "var(--faint)" }),
      svg("text", { x: x(value), y: foot + 14, "text-anchor": "middle" }, tickLabel(value)),
    ]),
    svg("text", { x: x(0.5), y: foot + 32, "text-anchor": "middle" }, axisLabel),
    bars.map(({ label, parts, mark }, index) => {
      const y = 6 + index * pitch;
      let start = 0;
      return [
        svg("text", { x: left - 6, y: y + 12, "text-anchor": "end" }, label.length > 16 ? `${label.slice(0, 15)}…` : label),
        parts.map(([length, colour]) => {
          start += length;
          return svg("rect", { x: x(start - length), y, width: x(length) - left, height: 16, fill: colour, stroke: "var(--muted)", "stroke-width": 0.5 });
        }),
        mark !== undefined && dot(x(mark), y + 8, "reference"),
      ];
    }));
}
