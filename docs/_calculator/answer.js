// The answer as elements. Every string becomes a text node, so nothing that a user gives can become markup.

function filled(node, attributes, ...children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

const element = (tag, ...content) => filled(document.createElement(tag), ...content);
const note = (...content) => element("p", { class: "remark" }, ...content);
const figure = (value, text) => element("data", { value }, text);

const atBound = (law) => (law.bound ? ` at the ${law.bound} bound` : "");

// As in the library's reports: down to 1e-7 the truth is at most four times an extrapolated p-value.
function pvalueInWords(p, law, extrapolated) {
  if (extrapolated && p < 0.5) return `< 1e${Math.min(Math.max(Math.ceil(Math.log10(4 * p)), -7), p < 1e-4 ? -4 : 0)}`;
  if (p < 1e-300) return "< 1e-300";
  const digits = law.exact ? 4 : 3;
  return p < 1e-4 ? p.toExponential(digits - 1).replace(/-(\d)$/, "-0$1") : p.toPrecision(digits);
}

function verdict(laws, { entry, x, level }) {
  if (x === undefined) return [element("p", {}, "Type the statistic's value for its p-value.")];
  const found = laws.map((law) => ({ law, p: law.pvalue(x), extrapolated: law.extrapolated(x) }));
  const rejecting = found.filter(({ p }) => p <= level).length, isSplit = rejecting % laws.length > 0;
  const parts = [
    ...found.map(({ law, p, extrapolated }) =>
      element("p", { class: "pvalue" }, "p-value ", figure(p, pvalueInWords(p, law, extrapolated)), atBound(law))),
    element("p", {}, element("strong", {}, `${isSplit ? "Inconclusive" : rejecting ? "Reject" : "Do not reject"} at ${100 * level}%. `),
      isSplit ? "The statistic lies between the bounds. " : "", `The null is that ${entry.null}.`),
  ];
  const far = found.find((one) => one.extrapolated);
  if (far) {
    parts.push(note(far.p < 0.5
      ? "A p-value that is extrapolated beyond what was measured has only a bound."
      : "Hardly any sample gives such a value under the null. Check its sign, and the choice of statistic."));
  }
  return parts;
}

function criticalTable(laws) {
  const cell = (law, level) => element("td", {}, ...law.criticalValues(level)
    .map((value) => element("div", {}, figure(value, Math.abs(value) < 1e4 ? value.toPrecision(4) : value.toFixed(0)))));
  const heads = LEVELS.map((level) => element("th", { scope: "col" }, `${100 * level}%`));
  const label = (law) => ({ lower: "Lower bound", upper: "Upper bound" })[law.bound] ?? "Critical value";
  return element("table", {},
    element("tr", {}, element("th", { scope: "row" }, "Level"), ...heads),
    ...laws.map((law) => element("tr", {}, element("th", { scope: "row" }, label(law)), ...LEVELS.map((level) => cell(law, level)))));
}

function methodInWords(law, { entry, params }) {
  const source = law.exact ? "From the exact law" : "From the table";
  const assumed = "It assumes shocks of constant variance, and no dummies of your own.";
  const most = params.max_lags ?? params.max_order;
  if (params.nobs) return `${source}, for this sample size${most ? ` and a search up to ${most}` : ""}. ${assumed}`;
  if (entry.exact) return `From the χ² law${params.units ? "" : ", which holds in the limit"}. ${assumed}`;
  const offered = fieldNamed(entry, "nobs");
  return `${source}, for the limit: an endless sample, where lags have no effect. ${assumed} ` +
    (offered ? "Fill in “Observations” for your own sample size." : "Python has the law for your own sample size.");
}

// Of two bounds, the one that is harder to pass decides a rejection.
function strictest(laws, { entry, level }) {
  const depth = (law) => law.criticalValues(level)[0] * (entry.tail === "left" ? -1 : 1);
  return laws.reduce((best, law) => (depth(law) > depth(best) ? law : best));
}

function inPythonWords(request) {
  const { entry, params, rows } = request, parts = [element("pre", {}, pythonCall(request))];
  if (params.nobs !== rows) parts.push(element("p", {}, `There, nobs counts the rows at the longest lag: ${params.nobs}.`));
  if (entry.pythonOnly.length) {
    const link = element("a", { href: `catalog.html#${entry.name}` }, entry.pythonOnly.join(", "));
    parts.push(element("p", {}, "Python has more options: ", link, "."));
  }
  return parts;
}

function inside(laws, request) {
  return [
    [...verdict(laws, request), element("p", {}, methodInWords(laws[0], request))],
    [criticalTable(laws), densityPicture(strictest(laws, request), request), element("p", {}, "The same in Python:"),
      ...inPythonWords(request)],
  ];
}

function outside(request, tables) {
  const library = ["The ", element("a", { href: "tutorial.html#install" }, "Python library")];
  return [
    [note(element("strong", {}, "Outside the calculator's tables. "), whyOutside(request, tables))],
    surelyExists(request, tables)
      ? [element("p", {}, ...library, " answers it:"), ...inPythonWords(request)]
      : [element("p", {}, "Check the form, since the test may not allow this case. ", ...library, " answers all that it does.")],
  ];
}

/** What a screen reader announces, and the rest. */
function answerTo(request, tables) {
  const { entry } = request, laws = entry.bounds.map((bound) => lawOf(request, tables, bound));
  const [summary, details] = laws.every(Boolean) ? inside(laws, request) : outside(request, tables);
  const definition = element("a", { href: `statistics.html#${entry.group[1]}` }, "our definition");
  return [[...summary, ...(entry.caution ? [note(entry.caution)] : [])], [
    ...details,
    element("p", {}, "Check that your statistic follows ", definition, ". Its sources:"),
    element("ul", { class: "sources" }, ...entry.sources.map((source) => element("li", {}, source))),
  ]];
}
