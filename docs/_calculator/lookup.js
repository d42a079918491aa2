// From a request to its law, through the exported evaluator.

const TABLES = new URL("tables/", document.currentScript.src);
const loaded = new Map();

/** The statistic's bundles, each with its evaluator. They are fetched once, unless that fails. */
function tablesOf(entry) {
  if (!loaded.has(entry.name)) {
    loaded.set(entry.name, new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = new URL(`${entry.name}.js`, TABLES);
      script.onload = script.onerror = () => {
        if (script.bundles) return resolve(script.bundles.map((bundle) => ({ bundle, ...evaluatorOf(bundle) })));
        loaded.delete(entry.name);
        reject(new Problem(null, `The table of ${entry.name} could not be loaded. Press Calculate to try again.`));
      };
      document.head.append(script);
    }));
  }
  return loaded.get(entry.name);
}

// The laws of the recursive CUSUM tests depend on the rows less the coefficients.
function forEvaluator({ entry, params }) {
  const { df, ...own } = params;
  return entry.recursive ? { ...own, nobs: own.nobs && own.nobs - df + 1 } : params;
}

/** The law of a request at one bound, if it has bounds; or null outside the tables. */
function lawOf(request, tables, bound) {
  for (const table of tables) {
    let test, left, right;
    try {
      [test, left, right] = [0, 1, 2].map(() => new table.Law(request.entry.table, { ...forEvaluator(request), bound }));
    } catch (error) {
      if (error instanceof RangeError) continue;
      throw error;
    }
    left.tail = "left";
    right.tail = "right";
    const sides = { left: [left], right: [right], both: [left, right] };
    return {
      bound,
      exact: Boolean(table.bundle.exact) || request.entry.exact,
      pvalue: (x) => test.pvalue(x),
      cdf: (x) => left.pvalue(x),
      quantile: (p) => left.criticalValue(p),
      // One value, or the lower and the upper one.
      criticalValues: (level) => sides[test.tail].map((side, _, all) => side.criticalValue(level / all.length)),
      extrapolated: (x) => test.extrapolated(x),
    };
  }
  return null;
}

/** The table's cases, and the request in their words. Its rule and orders are left to the axes. */
function casesFor(request, tables) {
  const table = tables.at(-1).bundle.statistics[request.entry.source], cases = table.surfaces.map((one) => one.case);
  const inCases = ([key]) => key !== "order" && cases.some((one) => key in one);
  return [cases, Object.entries(request.params).filter(inCases)];
}

/** Why the tables have no such law. */
function whyOutside(request, tables) {
  const { entry } = request, { spells } = tables.at(-1), [cases, given] = casesFor(request, tables);
  for (const [key, value] of given) {
    const known = [...new Set(cases.map((one) => one[key]).filter(Boolean))].sort((a, b) => a - b);
    if (!known.some((text) => spells(text, value))) {
      return `For “${fieldNamed(entry, key).label}” they have ${known.join("; ")}. They lack ${value}.`;
    }
  }
  return `With nobs for the observations, they cover: ${entry.coverage}.`;
}

/** Outside the tables a case may not exist at all. It does if it has ample rows, and tabulated cases around it. */
function surelyExists(request, tables) {
  const { nobs = Infinity, dim, regressors = 0, df = 0, period = 0, trim = 0.5, max_breaks, count, ...rest } = request.params;
  const width = (dim ?? regressors + 1 + df) + (rest.exog ?? 0), breaks = max_breaks ?? count ?? 1;
  const lags = Math.max(...[rest.max_lags ?? rest.max_order ?? rest.lags ?? rest.order ?? 0].flat());
  if (nobs < 10 + 2 * period + width * (1.5 * lags + 2 + breaks) || nobs * trim < df + 3 || lags > 50) return false;
  if (rest.max_order && (rest.max_order + 1) ** width > 400000) return false;
  const { spells } = tables.at(-1), [cases, given] = casesFor(request, tables);
  const beside = (key, holds) => cases.some((one) =>
    given.every(([other, value]) => (other === key ? holds(Number(one[key]), Number(value)) : spells(one[other], value))));
  const isUnbounded = (key) => ["dim", "regressors", "units", "df", "period"].includes(key);
  return !cases.length || beside() ||
    given.some(([key]) => beside(key, (a, b) => a < b) && (isUnbounded(key) || beside(key, (a, b) => a > b)));
}
