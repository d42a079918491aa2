// P-values and critical values from exported critvals tables.
//
//     const law = new Law("adf-t", { nobs: 80, lags: 4, trend: "c" });
//     law.pvalue(-3.2); law.criticalValue(0.05);
//
// Keep critvals_data.mjs beside this file. MIT licence: see LICENSE.

import data from "./critvals_data.mjs";

// The data write an infinite sample size as this number.
const LIMIT = 1e300;
const POLE = Math.asinh(1), FAR = 1e5, SOFTNESS = 0.05, CORRECTED_BELOW = 1e-4;

// The normal distribution function: a series in the middle, a continued fraction in the tails.
function normal(z) {
  const size = Math.abs(z), density = Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  if (size < 2) {
    let sum = 0;
    for (let k = 1, term = z; k < 80; k += 2, term *= z * z / k) sum += term;
    return 0.5 + density * sum;
  }
  let fraction = size;
  for (let k = 200; k > 0; k--) fraction = size + k / fraction;
  return z < 0 ? density / fraction : 1 - density / fraction;
}

function covers(s, nobs, lags) {
  if (nobs < s.nobs_min || nobs > s.nobs_max || lags < s.lags_min) return false;
  if (lags / nobs < s.ratio_from || lags / nobs >= s.ratio_below) return false;
  const quarter = (rows) => Math.sqrt(Math.sqrt(rows / 100));
  const spare = nobs - lags * s.rows_per_lag;
  const within = lags <= s.lags_max && s.spare_min <= spare && spare <= s.spare_max;
  if (s.length_factor) return within && lags === Math.ceil(s.length_factor * quarter(nobs + lags + s.length_span));
  return within || (s.long_factor > 0 && nobs >= 100 && lags <= Math.ceil(s.long_factor * quarter(nobs)));
}

function quantiles(s, nobs, lags) {
  const size = nobs + s.offset + s.lag_weight * lags;
  const rows = nobs === LIMIT ? 0 : nobs + s.cycle_lag_weight * lags + s.cycle_offset;
  const remainder = rows * s.cycle_step % s.cycle_length / s.cycle_length;
  const factors = [s.unit / size, s.lag_unit * lags / size, 1 - 2 * (lags % 2), remainder];
  const terms = s.powers.map((row) =>
    row[4] === -1 || row[4] === lags ? factors.reduce((term, factor, i) => term * factor ** row[i], 1) : 0);
  return s.coefficients[0]
    .map((_, level) => terms.reduce((sum, term, i) => sum + term * s.coefficients[i][level], 0))
    .map((sum) => sum * s.resolution + s.log_slope * Math.log(nobs))
    .sort((a, b) => a - b);
}

// Bisection on arsinh x, which spans every magnitude.
function invert(probability, p, upper) {
  let low = -700, high = 700, middle = 0;
  for (let step = 0; step < 200 && middle !== low && middle !== high; step++) {
    const found = probability(Math.sinh(middle), upper);
    if (found === p) break;
    if ((found < p) !== upper) low = middle;
    else high = middle;
    middle = (low + high) / 2;
  }
  return Math.sinh(middle);
}

// depth = a + b·distance^power, fitted to three points. A depth is the size of a probit.
function powerTail([near, middle, far], [zNear, zMiddle, zFar], mostPower) {
  const slopeRatio = (zFar - zMiddle) / (far - middle) * (middle - near) / (zMiddle - zNear);
  const power = Math.min(Math.max(1 + 2 * Math.log(slopeRatio) / Math.log(far / near), 0.05), mostPower);
  const b = (zFar - zMiddle) / (far ** power - middle ** power), a = zFar - b * far ** power;
  return { depth: (distance) => a + b * distance ** power, firstSlope: b * power * far ** (power - 1) };
}

// The law between its first and last simulated quantiles.
class Body {
  constructor(knots, probits, scale) {
    const last = knots.length - 1;
    Object.assign(this, { knots, probits, scale, last, median: knots[last / 2] });
    const places = [probits.findIndex((z) => z > 1.64), probits.findIndex((z) => z > 2.65), last];
    const mostPower = scale === "half-angle" ? 10 : 1;
    this.depths = places.map((i) => probits[i]);
    this.lower = powerTail(places.map((i) => this.median - knots[last - i]), this.depths, mostPower);
    this.upper = powerTail(places.map((i) => this.aboveMedian(knots[i])), this.depths, 1);
  }

  aboveMedian(value) {
    return this.scale === "log" ? Math.exp(value) - Math.exp(this.median) : value - this.median;
  }

  secant(i) {
    return (this.probits[i + 1] - this.probits[i]) / (this.knots[i + 1] - this.knots[i]);
  }

  slope(i) {
    const { knots } = this;
    if (i === 0) return this.lower.firstSlope;
    if (i === this.last) return this.upper.firstSlope * (this.scale === "log" ? Math.exp(knots[i]) : 1);
    const share = (knots[i] - knots[i - 1]) / (knots[i + 1] - knots[i - 1]);
    return this.secant(i - 1) * (this.secant(i) / this.secant(i - 1)) ** share;
  }

  // A monotone rational quadratic spline.
  probit(value) {
    const { knots, probits } = this;
    if (value < knots[0]) return -this.lower.depth(this.median - value);
    if (value >= knots[this.last]) return this.upper.depth(this.aboveMedian(value));
    const i = knots.findIndex((knot) => knot > value) - 1;
    const share = (value - knots[i]) / (knots[i + 1] - knots[i]), hump = share * (1 - share);
    const left = this.slope(i) / this.secant(i), right = this.slope(i + 1) / this.secant(i);
    const height = (share * share + left * hump) / (1 + (left + right - 2) * hump);
    return probits[i] + (probits[i + 1] - probits[i]) * height;
  }

  // A ratio with a pole: add the mass of the two directions that give each value.
  folded(x, upper) {
    const sign = upper ? -1 : 1;
    if (sign * x > FAR) return 1 - this.folded(x, !upper);
    const tangent = Math.tan(Math.atan(Math.min(Math.max(x, -FAR), FAR) / 3) / 2) + (x > 0 ? 1e-100 : -1e-100);
    const [near, opposite, low, high] = [Math.asinh(tangent), Math.asinh(-1 / tangent), -sign * POLE, sign * POLE]
      .map((direction) => sign * this.probit(direction));
    const beyond = normal(-high) + ((x > 0) === upper ? -normal(-opposite) : normal(opposite));
    return Math.min(normal(near) - normal(low) + beyond, 1) / Math.max(-sign * x / FAR, 1);
  }

  probability(x, upper) {
    if (this.scale === "half-angle") return this.folded(x, upper);
    if (this.scale === "log" && x <= 0) return Number(upper);
    const z = this.probit(this.scale === "log" ? Math.log(x) : this.scale === "arsinh" ? Math.asinh(x) : x);
    return normal(upper ? -z : z);
  }
}

// A rejection tail past the body: straightened, then linear between any anchors, and a power beyond.
function farTail(body, upper, { power, pole_power: polePower }, bend, anchors) {
  function position(x) {
    let size = Math.abs(x) ** power;
    if (bend) size = (Math.asinh((1 + bend * size) / SOFTNESS) - Math.asinh(1 / SOFTNESS)) / bend;
    return (upper ? 1 : -1) * Math.sign(x * power) * Math.sqrt(Math.abs(size));
  }
  const quantile = (z) => invert((x, side) => body.probability(x, side), normal(-z), upper);
  const at = (z) => position(quantile(z));
  const median = at(0), edge = quantile(body.depths[2]);
  let fitted = body.depths.map((z) => [at(z), z]);
  const points = [fitted[2], ...anchors.map(([x, z]) => [position(x), z]).filter(([p]) => p > fitted[2][0])];
  if (points.length > 2) fitted = [points[0], points[Math.floor(points.length / 2)], points[points.length - 1]];
  const beyond = powerTail(fitted.map(([p]) => p - median), fitted.map(([, z]) => z), 3);
  return (x) => {
    const here = position(x), next = points.findIndex(([stop], i) => i > 0 && here <= stop);
    const most = normal(-body.depths[2]) * (x / edge) ** polePower;
    if (next < 0) return Math.min(normal(-beyond.depth(here - median)), most);
    const [start, base] = points[next - 1], [stop, top] = points[next];
    return normal(-base - (top - base) * (here - start) / (stop - start));
  };
}

function anchor(value, scale) {
  return scale === "minus-log" ? -Math.exp(-value) : -2400 / Math.asinh(Math.exp(value));
}

// Where the guess is known to be out, log p gets an offset that is linear between measured points.
function correction(guessed, probits) {
  const join = Math.log(CORRECTED_BELOW);
  const points = [...guessed.filter((at) => at < join).map((at, i) => [at, Math.log(normal(probits[i])) - at]), [join, 0]];
  return (p) => {
    if (p >= CORRECTED_BELOW || p <= 0) return p;
    const next = points.findIndex(([at]) => at >= Math.log(p));
    if (next === 0) return p * Math.exp(points[0][1]);
    const [start, base] = points[next - 1], [stop, top] = points[next];
    return p * Math.exp(base + (top - base) * (Math.log(p) - start) / (stop - start));
  };
}

// Past the depth to which an empirical shape was checked, log p is linear in log |x|.
function guard(checked, anchored, polePower, poleProbability) {
  const [inner, start] = anchored ? [1e-9, 1e-12] : [1e-4, 1e-7];
  const pole = Math.min(poleProbability, start), edges = new Map();
  return (x, upper) => {
    const guessed = checked(x, upper);
    if (guessed >= start) return guessed;
    if (!edges.has(upper)) edges.set(upper, [inner, start].map((level) => invert(checked, level, upper)));
    const [near, edge] = edges.get(upper), power = Math.log(start / inner) / Math.log(edge / near);
    if (!(x / edge > 0)) return guessed;
    const p = start * (x / edge) ** power;
    if (p >= pole || Math.abs(polePower) >= Math.abs(power)) return p;
    return pole * (x / edge * (start / pole) ** (1 / power)) ** polePower;
  };
}

// The data write numbers to 15 digits.
const spells = (text, value) =>
  typeof value === "number" ? Number(text) === Number(value.toPrecision(15)) : text === String(value).toLowerCase();

/** The null distribution of a statistic; without `nobs`, its limit. Throws RangeError outside the tables. */
export class Law {
  #body; #join; #makeTail; #probability; #far = new Map();

  constructor(name, { nobs = Infinity, lags = 0, ...params } = {}) {
    if (!Object.hasOwn(data.statistics, name)) {
      throw new RangeError(`${name} was not exported: use ${Object.keys(data.statistics).join(", ")}`);
    }
    const statistic = data.statistics[name];
    const given = Object.entries({ ...statistic.defaults, ...params });
    const size = Math.min(nobs ?? LIMIT, LIMIT), usedLags = size === LIMIT ? 0 : lags;
    const whole = size >= 1 && lags >= 0 && Number.isInteger(size) && Number.isInteger(lags);
    const find = (role) => statistic.surfaces.find((one) =>
      whole && one.role === role && Object.keys(one.case).length === given.length &&
      given.every(([key, value]) => spells(one.case[key], value)) && covers(one, size, usedLags));
    const fine = find("body"), probits = fine ? statistic.probits : statistic.coarse_probits;
    const [s, anchors, measured] = fine ? [fine, find("anchors"), find("correction")] : [find("coarse")];
    if (!s) {
      throw new RangeError(`the exported tables do not cover ${name} with ${JSON.stringify({ nobs, lags, ...params })}`);
    }
    this.tail = statistic.tail;
    this.#body = new Body(quantiles(s, size, usedLags), probits, s.scale);
    // Without anchors, and with few rows a lag, a ratio with a pole keeps the tail of its body.
    const keepsTail = s.scale === "half-angle" && !anchors && size <= 120 * usedLags;
    this.#join = keepsTail ? 0 : normal(probits[0]) * (1 - 1e-9);
    const bend = s.fixed_bend + (s.bend + s.bend_per_lag * usedLags) / Math.max(size - usedLags - s.lost_rows, 1);
    const points = (anchors ? quantiles(anchors, size, usedLags) : [])
      .map((value, i) => [anchor(value, anchors.scale), -statistic.anchor_probits[i]]).reverse();
    this.#makeTail = (upper) => farTail(this.#body, upper, s, Math.abs(bend) >= 1e-6 ? bend : 0, points);
    const correct = correction(measured ? quantiles(measured, size, usedLags) : [], statistic.correction_probits);
    const checked = (x, upper) => correct(this.#guess(x, upper));
    const polePower = s.scale === "half-angle" ? -1 : s.pole_power;
    const pole = polePower && usedLags ? normal(-0.82 * Math.sqrt(size / (usedLags - 0.25))) : 0;
    this.#probability = s.guarded ? guard(checked, Boolean(anchors), polePower, pole) : checked;
  }

  #guess(x, upper) {
    if (!Number.isFinite(x)) return Number((x < 0) === upper);
    const p = this.#body.probability(x, upper);
    if (p >= this.#join || (x <= 0 && this.#body.scale === "log")) return p;
    if (!this.#far.has(upper)) this.#far.set(upper, this.#makeTail(upper));
    return this.#far.get(upper)(x);
  }

  /** The probability of a statistic at least as extreme. A two-sided test doubles the smaller tail. */
  pvalue(x) {
    if (typeof x !== "number") throw new TypeError(`the statistic must be a number, not ${typeof x}`);
    if (Number.isNaN(x)) return x;
    if (this.tail === "both") return Math.min(2 * this.#probability(x, false), 2 * this.#probability(x, true), 1);
    return this.#probability(x, this.tail === "right");
  }

  /** The statistic whose p-value is `level`; for a two-sided test, the upper one. */
  criticalValue(level = 0.05) {
    if (!(level > 0 && level < 1)) throw new RangeError(`level=${level} is not a probability between 0 and 1`);
    const p = this.tail === "both" ? level / 2 : level;
    return invert((x, upper) => this.#probability(x, upper), p, this.tail !== "left");
  }
}
