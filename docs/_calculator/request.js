// From the texts of the form to a request: the library's parameters, the statistic and the level.

const LEVELS = [0.01, 0.05, 0.1];

/** What the user must mend before there is an answer. */
class Problem extends Error {
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

const VALUE_FIELD = {
  name: "x", label: "Value of the statistic", hint: "With its sign.", kind: "number", default: "", required: false,
};
const LEVEL_FIELD = {
  name: "level", label: "Level of the test", hint: "", kind: "choice", default: "0.05", required: true,
  choices: LEVELS.map((value) => ({ value, label: `${100 * value}%` })),
};

const fieldsOf = (entry) => [VALUE_FIELD, ...entry.fields, LEVEL_FIELD];
const fieldNamed = (entry, name) => fieldsOf(entry).find((field) => field.name === name);
const applies = (field, texts) => Object.entries(field.when ?? {}).every(([key, values]) => values.includes(texts[key]));

// Pasted output may have a typeset minus, stars, or a decimal comma.
function readNumber(field, text) {
  const plain = text.replace(/^[−–]/, "-").replace(/[\s*]+$/, "");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain)) {
    throw new Problem(field, `${field.label}: “${text}” could be thousands. Write a decimal point, or no separator.`);
  }
  const number = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain.replace(",", ".")) : NaN;
  if (!Number.isFinite(number)) throw new Problem(field, `${field.label}: “${text}” is not a number.`);
  return number;
}

function readValue(field, text) {
  if (field.kind === "number") return readNumber(field, text);
  if (field.kind === "list") {
    const items = text.replace(/^[[(]|[\])]$/g, "").trim().split(/\s*[,;\s]\s*/);
    return items.map((item) => readNumber(field, item));
  }
  if (field.kind === "choice") return field.choices.find(({ value }) => String(value) === text).value;
  if (/^\d{1,15}$/.test(text) && Number(text) >= field.least) return Number(text);
  throw new Problem(field, `${field.label}: “${text}” is not a whole number of ${field.least} or more, in digits alone.`);
}

function readFields(entry, texts) {
  const values = {};
  for (const field of fieldsOf(entry).filter((one) => applies(one, texts))) {
    const text = texts[field.name].trim();
    if (text) values[field.name] = readValue(field, text);
    else if (field.required) throw new Problem(field, `Fill in “${field.label}”.`);
  }
  return values;
}

/** Whether the tables have a case with this choice and the form's other ones. */
function goesWith(entry, texts, name, value) {
  const tried = { ...texts, [name]: value };
  const fits = ([key, text]) => !applies(fieldNamed(entry, key), tried) || tried[key] === text;
  return entry.combinations.some((one) => Object.entries(one).every(fits));
}

// The library's default follows the series' length, which the rows and the chosen lags give.
function defaultMaximum(entry, { nobs = Infinity, lags, max_lags, units, ...rest }, rule, tables) {
  if (entry.lagOption === "order") return 4;
  const { bundle, isCase } = tables.at(-1), table = bundle.statistics[entry.source];
  const steps = table.default_maxima.find((one) => isCase(one.case, { ...table.defaults, ...rest, rule }))?.sizes;
  const most = nobs === Infinity ? lags : steps?.findIndex((step, place) => nobs + lags - place < step);
  if (most >= 0) return most;
  throw new Problem(fieldNamed(entry, "max_lags"), "Fill in “Most lags searched”.");
}

// Software reports the rows that the chosen lags leave. The law of a search counts those at its maximum.
function settleLags(entry, params, rule, tables) {
  const option = entry.lagOption, maximum = `max_${option}`;
  const field = fieldNamed(entry, option), given = [params[option]].flat();
  if (!given.every((lag) => Number.isInteger(lag) && lag >= 0)) {
    throw new Problem(field, `${field.label}: give whole numbers of 0 or more.`);
  }
  if (given.length > 1 && given.length !== params.regressors + 1) {
    throw new Problem(field, `${field.label}: give one, or ${params.regressors + 1}: for y and each regressor.`);
  }
  if (given.length > 1 && !given[0]) throw new Problem(field, `${field.label}: that of y must be 1 or more.`);
  const chosen = Math.max(...given), searches = rule && rule !== "none";
  if (searches) params[maximum] ??= defaultMaximum(entry, params, rule, tables);
  if (chosen > params[maximum]) throw new Problem(field, `${field.label}: ${chosen} is more than the search allows.`);
  if (params.nobs === undefined) {
    // At the lower bound, AIC's effect does not fade in the limit.
    if (option === "order" && rule === "aic") throw new Problem(fieldNamed(entry, "nobs"), "Fill in “Observations”.");
    delete params[option];
    delete params[maximum];
  } else if (params[maximum]) {
    params.nobs += (option === "order" ? Math.max(chosen, 1) : chosen) - params[maximum];
    params[option] = rule;
  } else {
    params[option] = new Set(given).size === 1 ? chosen : given;
    delete params[maximum];
  }
}

function readRequest(entry, texts, tables) {
  const { x, level, rule, ...params } = readFields(entry, texts), rows = params.nobs;
  if (entry.lagOption) settleLags(entry, params, rule, tables);
  if (params.nobs < 1) throw new Problem(fieldNamed(entry, "nobs"), `Observations: ${rows} are too few.`);
  return { entry, params, x, level, rows };
}

function inPython(value) {
  if (Array.isArray(value)) return `[${value.join(", ")}]`;
  if (typeof value === "boolean") return value ? "True" : "False";
  return JSON.stringify(value);
}

function pythonCall({ entry, params, x, level }) {
  const given = [inPython(entry.name), ...Object.entries(params).map(([key, value]) => `${key}=${inPython(value)}`)];
  const asked = [...(x === undefined ? [] : [`law.pvalue(${x})`]), `law.critical_value(${level})`];
  const [loop, indent, bound] = entry.bounds[0] ? ['for bound in "lower", "upper":\n', "    ", ", bound=bound"] : ["", "", ""];
  return `import critvals\n${loop}${indent}law = critvals.distribution(${given.join(", ")}${bound})\n${indent}print(${asked.join(", ")})`;
}
