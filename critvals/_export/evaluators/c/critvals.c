/* See critvals.h. MIT licence: see LICENSE. */
#include "critvals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "critvals_data.h"

/* The data write an infinite sample size as this number. */
static const double LIMIT = 1e300;
static const double FAR_RATIO = 1e5, SOFTNESS = 0.05, CORRECTED_BELOW = 1e-4;

typedef double (*tail_function)(const critvals_law *, double x, int upper);

static double normal(double z) { return 0.5 * erfc(-z * sqrt(0.5)); }

/* Finding a surface */

static const char *next_pair(const char *pair) {
    pair += strcspn(pair, ",");
    return pair + strspn(pair, ", ");
}

/* The entry of a list like "dim=2,trend=c" that starts as `pair` does, up to and with its first `stops`. */
static const char *entry_like(const char *list, const char *pair, const char *stops) {
    size_t length = strcspn(pair, stops);
    for (; *list; list = next_pair(list))
        if (strcspn(list, stops) == length && !strncmp(list, pair, length)) return list;
    return NULL;
}

static int same_case(const char *wanted, const char *given, const char *defaults) {
    for (const char *pair = given; *pair; pair = next_pair(pair))
        if (!entry_like(wanted, pair, ",")) return 0;
    for (const char *pair = wanted; *pair; pair = next_pair(pair))
        if (!entry_like(given, pair, "=") && !entry_like(defaults, pair, ",")) return 0;
    return 1;
}

static int covers(const critvals_surface *s, double nobs, int lags) {
    if (nobs < s->nobs_min || nobs > s->nobs_max || lags < s->lags_min) return 0;
    if (lags / nobs < s->ratio_from || lags / nobs >= s->ratio_below) return 0;
    double spare = nobs - lags * s->rows_per_lag;
    int within = lags <= s->lags_max && s->spare_min <= spare && spare <= s->spare_max;
    if (s->length_factor > 0)
        return within && lags == ceil(s->length_factor * pow((nobs + lags + s->length_span) / 100, 0.25));
    return within || (s->long_factor > 0 && nobs >= 100 && lags <= ceil(s->long_factor * pow(nobs / 100, 0.25)));
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void quantiles(const critvals_surface *s, double nobs, int lags, int levels, double *out) {
    double size = nobs + s->offset + s->lag_weight * lags;
    double rows = nobs == LIMIT ? 0 : nobs + s->cycle_lag_weight * lags + s->cycle_offset;
    double remainder = fmod(rows * s->cycle_step, s->cycle_length) / s->cycle_length;
    double factors[] = {s->unit / size, s->lag_unit * lags / size, 1 - 2 * (lags % 2), remainder};
    for (int level = 0; level < levels; level++) out[level] = 0;
    for (int i = 0; i < s->terms; i++) {
        const double *row = s->powers + 5 * i;
        double term = row[4] == -1 || row[4] == lags;
        for (int k = 0; k < 4; k++) term *= pow(factors[k], row[k]);
        for (int level = 0; level < levels; level++) out[level] += term * s->coefficients[i * levels + level];
    }
    for (int level = 0; level < levels; level++) out[level] = out[level] * s->resolution + s->log_slope * log(nobs);
    qsort(out, (size_t)levels, sizeof *out, ascending);
}

/* Bisection on arsinh x, which spans every magnitude. */
static double invert(tail_function probability, const critvals_law *law, double p, int upper) {
    double low = -700, high = 700, middle = 0;
    for (int step = 0; step < 200 && middle != low && middle != high; step++) {
        double found = probability(law, sinh(middle), upper);
        if (found == p) break;
        if ((found < p) != upper) low = middle;
        else high = middle;
        middle = (low + high) / 2;
    }
    return sinh(middle);
}

/* depth = a + b * distance^power, fitted to three points. A depth is the size of a probit. */
static critvals_power_tail power_tail(const double d[3], const double z[3], double most_power) {
    critvals_power_tail tail;
    double slope_ratio = (z[2] - z[1]) / (d[2] - d[1]) * (d[1] - d[0]) / (z[1] - z[0]);
    tail.power = fmin(fmax(1 + 2 * log(slope_ratio) / log(d[2] / d[0]), 0.05), most_power);
    tail.b = (z[2] - z[1]) / (pow(d[2], tail.power) - pow(d[1], tail.power));
    tail.a = z[2] - tail.b * pow(d[2], tail.power);
    tail.first_slope = tail.b * tail.power * pow(d[2], tail.power - 1);
    return tail;
}

static double depth(const critvals_power_tail *tail, double distance) {
    return tail->a + tail->b * pow(distance, tail->power);
}

/* The body: the law between its first and last simulated quantiles */

static double below_median(const critvals_law *law, double value) { return law->knots[law->last / 2] - value; }

static double above_median(const critvals_law *law, double value) {
    return law->scale == LOG ? exp(value) - exp(law->knots[law->last / 2]) : -below_median(law, value);
}

static int first_above(const double *values, double value) {
    int i = 0;
    while (values[i] <= value) i++;
    return i;
}

static void set_up_body(critvals_law *law) {
    double below[3], above[3], depths[3], most_power = law->scale == HALF_ANGLE ? 10 : 1;
    law->places[0] = first_above(law->probits, 1.64);
    law->places[1] = first_above(law->probits, 2.65);
    law->places[2] = law->last;
    for (int k = 0; k < 3; k++) {
        below[k] = below_median(law, law->knots[law->last - law->places[k]]);
        above[k] = above_median(law, law->knots[law->places[k]]);
        depths[k] = law->probits[law->places[k]];
    }
    law->lower = power_tail(below, depths, most_power);
    law->upper = power_tail(above, depths, 1);
}

static double secant(const critvals_law *law, int i) {
    return (law->probits[i + 1] - law->probits[i]) / (law->knots[i + 1] - law->knots[i]);
}

static double slope(const critvals_law *law, int i) {
    const double *knots = law->knots;
    if (i == 0) return law->lower.first_slope;
    if (i == law->last) return law->upper.first_slope * (law->scale == LOG ? exp(knots[i]) : 1);
    double share = (knots[i] - knots[i - 1]) / (knots[i + 1] - knots[i - 1]);
    return secant(law, i - 1) * pow(secant(law, i) / secant(law, i - 1), share);
}

/* A monotone rational quadratic spline. */
static double probit(const critvals_law *law, double value) {
    const double *knots = law->knots, *probits = law->probits;
    if (value < knots[0]) return -depth(&law->lower, below_median(law, value));
    if (value >= knots[law->last]) return depth(&law->upper, above_median(law, value));
    int i = first_above(knots, value) - 1;
    double share = (value - knots[i]) / (knots[i + 1] - knots[i]), hump = share * (1 - share);
    double left = slope(law, i) / secant(law, i), right = slope(law, i + 1) / secant(law, i);
    double height = (share * share + left * hump) / (1 + (left + right - 2) * hump);
    return probits[i] + (probits[i + 1] - probits[i]) * height;
}

/* A ratio with a pole: add the mass of the two directions that give each value. */
static double folded(const critvals_law *law, double x, int upper) {
    double sign = upper ? -1 : 1, pole = asinh(1);
    if (sign * x > FAR_RATIO) return 1 - folded(law, x, !upper);
    double tangent = tan(atan(fmin(fmax(x, -FAR_RATIO), FAR_RATIO) / 3) / 2) + (x > 0 ? 1e-100 : -1e-100);
    double nearer = sign * probit(law, asinh(tangent)), opposite = sign * probit(law, asinh(-1 / tangent));
    double low = sign * probit(law, -sign * pole), high = sign * probit(law, sign * pole);
    double beyond = normal(-high) + ((x > 0) == upper ? -normal(-opposite) : normal(opposite));
    return fmin(normal(nearer) - normal(low) + beyond, 1) / fmax(-sign * x / FAR_RATIO, 1);
}

static double body_probability(const critvals_law *law, double x, int upper) {
    if (law->scale == HALF_ANGLE) return folded(law, x, upper);
    if (law->scale == LOG && x <= 0) return upper;
    double z = probit(law, law->scale == LOG ? log(x) : law->scale == ARSINH ? asinh(x) : x);
    return normal(upper ? -z : z);
}

/* A rejection tail past the body: straightened, then linear between any anchors, and a power beyond */

static double position(const critvals_law *law, double x, int upper) {
    double size = pow(fabs(x), law->power);
    if (law->bend != 0) size = (asinh((1 + law->bend * size) / SOFTNESS) - asinh(1 / SOFTNESS)) / law->bend;
    return copysign(sqrt(fabs(size)), (upper ? x : -x) * law->power);
}

static double position_at(const critvals_law *law, double z, int upper) {
    return position(law, invert(body_probability, law, normal(-z), upper), upper);
}

static void set_up_far_tail(critvals_law *law, int upper, int count, const double *anchors, const double *probits) {
    critvals_far_tail *tail = &law->far_tails[upper];
    double positions[3], depths[3];
    tail->median = position_at(law, 0, upper);
    for (int k = 0; k < 3; k++) {
        depths[k] = law->probits[law->places[k]];
        positions[k] = position_at(law, depths[k], upper);
    }
    tail->start = invert(body_probability, law, normal(-depths[2]), upper);
    tail->count = 1;
    tail->positions[0] = positions[2];
    tail->depths[0] = depths[2];
    for (int i = count - 1; i >= 0; i--) {
        tail->positions[tail->count] = position(law, anchors[i], upper);
        tail->depths[tail->count] = -probits[i];
        tail->count += tail->positions[tail->count] > tail->positions[0];
    }
    int three[] = {0, tail->count / 2, tail->count - 1};
    for (int k = 0; k < 3; k++) {
        positions[k] = (tail->count > 2 ? tail->positions[three[k]] : positions[k]) - tail->median;
        if (tail->count > 2) depths[k] = tail->depths[three[k]];
    }
    tail->beyond = power_tail(positions, depths, 3);
}

static double guess(const critvals_law *law, double x, int upper) {
    if (isinf(x)) return (x < 0) == upper;
    double p = body_probability(law, x, upper);
    if (p >= law->join || (x <= 0 && law->scale == LOG)) return p;
    const critvals_far_tail *tail = &law->far_tails[upper];
    const double *at = tail->positions, *z = tail->depths, here = position(law, x, upper);
    for (int i = 1; i < tail->count; i++)
        if (here <= at[i]) return normal(-z[i - 1] - (z[i] - z[i - 1]) * (here - at[i - 1]) / (at[i] - at[i - 1]));
    double most = normal(-z[0]) * pow(x / tail->start, law->pole_power);
    return fmin(normal(-depth(&tail->beyond, here - tail->median)), most);
}

/* Where the guess is known to be out, log p gets an offset that is linear between measured points */

static void set_up_correction(critvals_law *law, int count, const double *probits) {
    while (count && law->guessed[count - 1] >= log(CORRECTED_BELOW)) count--;
    for (int i = 0; i < count; i++) law->offsets[i] = log(normal(probits[i])) - law->guessed[i];
    law->guessed[count] = log(CORRECTED_BELOW);
    law->offsets[count] = 0;
    law->corrections = count;
}

static double checked(const critvals_law *law, double x, int upper) {
    const double p = guess(law, x, upper), *at = law->guessed, *offset = law->offsets;
    if (p >= CORRECTED_BELOW || p <= 0) return p;
    int i = 0;
    while (i < law->corrections && at[i] < log(p)) i++;
    if (i == 0) return p * exp(offset[0]);
    return p * exp(offset[i - 1] + (offset[i] - offset[i - 1]) * (log(p) - at[i - 1]) / (at[i] - at[i - 1]));
}

/* Past the depth to which an empirical shape was checked, log p is linear in log |x| */

static void set_up_guard(critvals_law *law, int anchored, double nobs, int lags) {
    double inner = anchored ? 1e-9 : 1e-4, start = anchored ? 1e-12 : 1e-7;
    law->guard_start = start;
    law->guard_pole_power = law->scale == HALF_ANGLE ? -1 : law->pole_power;
    law->guard_pole = 0;
    if (law->guard_pole_power != 0 && lags) law->guard_pole = fmin(normal(-0.82 * sqrt(nobs / (lags - 0.25))), start);
    for (int upper = law->tail == RIGHT; upper <= (law->tail != LEFT); upper++) {
        critvals_far_tail *tail = &law->far_tails[upper];
        tail->guard_edge = invert(checked, law, start, upper);
        tail->guard_power = log(start / inner) / log(tail->guard_edge / invert(checked, law, inner, upper));
    }
}

static double probability(const critvals_law *law, double x, int upper) {
    const double guessed = checked(law, x, upper), start = law->guard_start, pole = law->guard_pole;
    if (guessed >= start) return guessed;
    const double ratio = x / law->far_tails[upper].guard_edge, power = law->far_tails[upper].guard_power;
    if (ratio <= 0) return guessed;
    const double p = start * pow(ratio, power);
    if (p >= pole || fabs(law->guard_pole_power) >= fabs(power)) return p;
    return pole * pow(ratio * pow(start / pole, 1 / power), law->guard_pole_power);
}

critvals_status critvals_find(critvals_law *law, const char *name, const char *params, double nobs, int lags) {
    const critvals_statistic *statistic = critvals_statistics;
    const critvals_surface *found[4] = {NULL, NULL, NULL, NULL};
    law->probits = NULL;
    while (statistic->name && strcmp(statistic->name, name)) statistic++;
    if (!statistic->name) return CRITVALS_UNKNOWN_NAME;
    if (!(nobs >= 1) || nobs != floor(nobs) || lags < 0) return CRITVALS_NOT_COVERED;
    if (nobs >= LIMIT) {
        nobs = LIMIT;
        lags = 0;
    }
    for (int i = 0; i < statistic->surface_count; i++) {
        const critvals_surface *one = &statistic->surfaces[i];
        if (same_case(one->params, params ? params : "", statistic->defaults) && covers(one, nobs, lags))
            found[one->role] = one;
    }
    const critvals_surface *s = found[BODY] ? found[BODY] : found[COARSE];
    if (!s) return CRITVALS_NOT_COVERED;
    if (!found[BODY]) found[ANCHORS] = found[CORRECTION] = NULL;

    law->tail = statistic->tail;
    law->scale = s->scale;
    law->probits = found[BODY] ? statistic->probits : statistic->coarse_probits;
    law->last = (found[BODY] ? statistic->levels : statistic->coarse_levels) - 1;
    quantiles(s, nobs, lags, law->last + 1, law->knots);
    set_up_body(law);

    double bend = s->fixed_bend + (s->bend + s->bend_per_lag * lags) / fmax(nobs - lags - s->lost_rows, 1);
    law->power = s->power;
    law->pole_power = s->pole_power;
    law->bend = fabs(bend) >= 1e-6 ? bend : 0;
    /* Without anchors, and with few rows a lag, a ratio with a pole keeps the tail of its body. */
    int keeps_tail = s->scale == HALF_ANGLE && !found[ANCHORS] && nobs <= 120.0 * lags;
    law->join = keeps_tail ? 0 : normal(law->probits[0]) * (1 - 1e-9);
    double anchors[CRITVALS_MOST_ANCHORS];
    int count = found[ANCHORS] ? statistic->anchor_levels : 0;
    if (count) quantiles(found[ANCHORS], nobs, lags, count, anchors);
    for (int i = 0; i < count; i++)
        anchors[i] = found[ANCHORS]->scale == MINUS_LOG ? -exp(-anchors[i]) : -2400 / asinh(exp(anchors[i]));
    if (law->tail != RIGHT) set_up_far_tail(law, 0, count, anchors, statistic->anchor_probits);
    if (law->tail != LEFT) set_up_far_tail(law, 1, 0, NULL, NULL);
    count = found[CORRECTION] ? statistic->correction_levels : 0;
    if (count) quantiles(found[CORRECTION], nobs, lags, count, law->guessed);
    set_up_correction(law, count, statistic->correction_probits);
    law->guard_start = 0;
    if (s->guarded != 0) set_up_guard(law, found[ANCHORS] != NULL, nobs, lags);
    return CRITVALS_OK;
}

double critvals_pvalue(const critvals_law *law, double x) {
    if (!law->probits || isnan(x)) return NAN;
    if (law->tail == BOTH) return fmin(2 * fmin(probability(law, x, 0), probability(law, x, 1)), 1);
    return probability(law, x, law->tail == RIGHT);
}

double critvals_critical_value(const critvals_law *law, double level) {
    if (!law->probits || !(level > 0 && level < 1)) return NAN;
    return invert(probability, law, law->tail == BOTH ? level / 2 : level, law->tail != LEFT);
}
