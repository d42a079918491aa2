# P-values and critical values from exported critvals tables, in base R.
#
#     source("critvals_data.R"); source("critvals.R")
#     law <- critvals_law("adf-t", nobs = 80, lags = 4, trend = "c")
#     law$pvalue(-3.2); law$critical_value(0.05)
#
# Without nobs a law is the limit. Parameters outside the tables are an error. MIT licence: see LICENSE.

critvals_law <- local({
  # The data write an infinite sample size as this number.
  LIMIT <- 1e300
  POLE <- asinh(1)
  FAR <- 1e5
  SOFTNESS <- 0.05
  CORRECTED_BELOW <- 1e-4

  covers <- function(s, nobs, lags) {
    if (nobs < s$nobs_min || nobs > s$nobs_max || lags < s$lags_min) return(FALSE)
    if (lags / nobs < s$ratio_from || lags / nobs >= s$ratio_below) return(FALSE)
    spare <- nobs - lags * s$rows_per_lag
    within <- lags <= s$lags_max && s$spare_min <= spare && spare <= s$spare_max
    if (s$length_factor > 0) {
      return(within && lags == ceiling(s$length_factor * ((nobs + lags + s$length_span) / 100)^0.25))
    }
    within || (s$long_factor > 0 && nobs >= 100 && lags <= ceiling(s$long_factor * (nobs / 100)^0.25))
  }

  quantiles <- function(s, nobs, lags) {
    size <- nobs + s$offset + s$lag_weight * lags
    rows <- if (nobs == LIMIT) 0 else nobs + s$cycle_lag_weight * lags + s$cycle_offset
    remainder <- (rows * s$cycle_step) %% s$cycle_length / s$cycle_length
    factors <- c(s$unit / size, s$lag_unit * lags / size, 1 - 2 * (lags %% 2), remainder)
    terms <- vapply(s$powers, function(row) prod(factors^row[1:4]) * (row[5] %in% c(-1, lags)), 0)
    sort(drop(terms %*% do.call(rbind, s$coefficients))) * s$resolution + s$log_slope * log(nobs)
  }

  # Bisection on arsinh x, which spans every magnitude.
  invert <- function(probability, p, upper) {
    low <- -700
    high <- 700
    for (step in 1:200) {
      middle <- (low + high) / 2
      found <- probability(sinh(middle), upper)
      if (found == p || middle == low || middle == high) break
      if ((found < p) != upper) low <- middle else high <- middle
    }
    sinh(middle)
  }

  # depth = a + b * distance^power, fitted to three points. A depth is the size of a probit.
  power_tail <- function(distances, depths, most_power) {
    slopes <- diff(depths) / diff(distances)
    far <- distances[3]
    power <- min(max(1 + 2 * log(slopes[2] / slopes[1]) / log(far / distances[1]), 0.05), most_power)
    b <- (depths[3] - depths[2]) / (far^power - distances[2]^power)
    a <- depths[3] - b * far^power
    list(depth = function(distance) a + b * distance^power, first_slope = b * power * far^(power - 1))
  }

  # The law between its first and last simulated quantiles.
  make_body <- function(knots, probits, scale) {
    last <- length(knots)
    median <- knots[(last + 1) / 2]
    above_median <- function(value) if (scale == "log") exp(value) - exp(median) else value - median
    places <- c(which(probits > 1.64)[1], which(probits > 2.65)[1], last)
    most_power <- if (scale == "half-angle") 10 else 1
    lower_tail <- power_tail(median - knots[last + 1 - places], probits[places], most_power)
    upper_tail <- power_tail(above_median(knots[places]), probits[places], 1)
    widths <- diff(knots)
    secants <- diff(probits) / widths
    before <- seq_len(last - 2)
    slopes <- c(
      lower_tail$first_slope,
      secants[before] * (secants[-1] / secants[before])^(widths[before] / (widths[before] + widths[-1])),
      upper_tail$first_slope * (if (scale == "log") exp(knots[last]) else 1)
    )

    # A monotone rational quadratic spline.
    probit <- function(value) {
      if (value < knots[1]) return(-lower_tail$depth(median - value))
      if (value >= knots[last]) return(upper_tail$depth(above_median(value)))
      i <- sum(knots <= value)
      share <- (value - knots[i]) / widths[i]
      hump <- share * (1 - share)
      left <- slopes[i] / secants[i]
      right <- slopes[i + 1] / secants[i]
      probits[i] + (probits[i + 1] - probits[i]) * (share^2 + left * hump) / (1 + (left + right - 2) * hump)
    }

    # A ratio with a pole: add the mass of the two directions that give each value.
    folded <- function(x, upper) {
      side <- if (upper) -1 else 1
      if (side * x > FAR) return(1 - folded(x, !upper))
      tangent <- tan(atan(min(max(x, -FAR), FAR) / 3) / 2) + (if (x > 0) 1e-100 else -1e-100)
      near <- side * probit(asinh(tangent))
      opposite <- side * probit(asinh(-1 / tangent))
      beyond <- pnorm(-side * probit(side * POLE)) + (if ((x > 0) == upper) -pnorm(-opposite) else pnorm(opposite))
      min(pnorm(near) - pnorm(side * probit(-side * POLE)) + beyond, 1) / max(-side * x / FAR, 1)
    }

    probability <- function(x, upper) {
      if (scale == "half-angle") return(folded(x, upper))
      if (scale == "log" && x <= 0) return(as.numeric(upper))
      pnorm(probit(switch(scale, log = log(x), arsinh = asinh(x), x)), lower.tail = !upper)
    }
    list(probability = probability, depths = probits[places])
  }

  # A rejection tail past the body: straightened, then linear between any anchors, and a power beyond.
  far_tail <- function(body, upper, power, bend, pole_power, anchors, anchor_depths) {
    position <- function(x) {
      size <- abs(x)^power
      if (bend != 0) size <- (asinh((1 + bend * size) / SOFTNESS) - asinh(1 / SOFTNESS)) / bend
      (if (upper) 1 else -1) * sign(x * power) * sqrt(abs(size))
    }
    at <- function(z) position(invert(body$probability, pnorm(-z), upper))
    median <- at(0)
    start_p <- pnorm(-body$depths[3])
    start <- invert(body$probability, start_p, upper)
    in_body <- vapply(body$depths, at, 0)
    further <- position(anchors) > in_body[3]
    positions <- c(in_body[3], position(anchors)[further])
    depths <- c(body$depths[3], anchor_depths[further])
    count <- length(positions)
    three <- c(1, count %/% 2 + 1, count)
    beyond <- if (count > 2) {
      power_tail(positions[three] - median, depths[three], 3)
    } else {
      power_tail(in_body - median, body$depths, 3)
    }
    function(x) {
      here <- position(x)
      most <- start_p * (x / start)^pole_power
      if (count == 1 || here > positions[count]) return(min(pnorm(-beyond$depth(here - median)), most))
      pnorm(-approx(positions, depths, here, rule = 2)$y)
    }
  }

  anchor <- function(value, scale) if (scale == "minus-log") -exp(-value) else -2400 / asinh(exp(value))

  # Where the guess is known to be out, log p gets an offset that is linear between measured points.
  corrected <- function(p, guessed, probits) {
    beyond <- guessed < log(CORRECTED_BELOW)
    if (!any(beyond) || p >= CORRECTED_BELOW || p <= 0) return(p)
    offsets <- pnorm(probits[beyond], log.p = TRUE) - guessed[beyond]
    p * exp(approx(c(guessed[beyond], log(CORRECTED_BELOW)), c(offsets, 0), log(p), rule = 2)$y)
  }

  # Past the depth to which an empirical shape was checked, log p is linear in log |x|.
  guard <- function(checked, anchored, pole_power, pole) {
    levels <- if (anchored) c(1e-9, 1e-12) else c(1e-4, 1e-7)
    pole <- min(pole, levels[2])
    edges <- list(NULL, NULL)
    function(x, upper) {
      guessed <- checked(x, upper)
      if (guessed >= levels[2]) return(guessed)
      if (is.null(edges[[1 + upper]])) edges[[1 + upper]] <<- vapply(levels, function(p) invert(checked, p, upper), 0)
      at <- edges[[1 + upper]]
      if (x / at[2] <= 0) return(guessed)
      power <- log(levels[2] / levels[1]) / log(at[2] / at[1])
      p <- levels[2] * (x / at[2])^power
      if (p >= pole || abs(pole_power) >= abs(power)) return(p)
      pole * (x / at[2] * (levels[2] / pole)^(1 / power))^pole_power
    }
  }

  function(name, ..., nobs = Inf, lags = 0) {
    statistic <- critvals_data$statistics[[name]]
    if (is.null(statistic)) stop(name, " was not exported: use ", toString(names(critvals_data$statistics)))
    params <- lapply(list(...), function(value) if (is.numeric(value)) sprintf("%.15g", value) else tolower(value))
    if (sum(nzchar(names(params))) < length(params)) stop("every parameter needs its name")
    case <- utils::modifyList(statistic$defaults, params)
    size <- min(nobs, LIMIT)
    whole <- isTRUE(size >= 1 && lags >= 0 && size == floor(size) && lags == floor(lags))
    used_lags <- if (whole && size < LIMIT) lags else 0
    find <- function(role) {
      Find(function(s) {
        whole && s$role == role && length(s$case) == length(case) &&
          identical(unname(s$case[names(case)]), unname(case)) && covers(s, size, used_lags)
      }, statistic$surfaces)
    }
    fine <- find("body")
    s <- if (is.null(fine)) find("coarse") else fine
    probits <- if (is.null(fine)) statistic$coarse_probits else statistic$probits
    if (is.null(s)) {
      shown <- c(nobs = nobs, lags = lags, unlist(case))
      stop("the exported tables do not cover ", name, " with ", toString(paste0(names(shown), "=", shown)))
    }
    body <- make_body(quantiles(s, size, used_lags), probits, s$scale)
    bend <- s$fixed_bend + (s$bend + s$bend_per_lag * used_lags) / max(size - used_lags - s$lost_rows, 1)
    if (abs(bend) < 1e-6) bend <- 0
    far <- if (!is.null(fine)) find("anchors")
    # Without anchors, and with few rows a lag, a ratio with a pole keeps the tail of its body.
    keeps_tail <- s$scale == "half-angle" && is.null(far) && size <= 120 * used_lags
    join <- if (keeps_tail) 0 else pnorm(probits[1]) * (1 - 1e-9)
    anchors <- if (is.null(far)) numeric() else rev(anchor(quantiles(far, size, used_lags), far$scale))
    anchor_depths <- if (is.null(far)) numeric() else -rev(statistic$anchor_probits)
    tails <- list(NULL, NULL)
    measured <- if (!is.null(fine)) find("correction")
    guessed <- if (is.null(measured)) numeric() else quantiles(measured, size, used_lags)

    guess <- function(x, upper) {
      if (is.infinite(x)) return(as.numeric((x < 0) == upper))
      p <- body$probability(x, upper)
      if (p >= join || (x <= 0 && s$scale == "log")) return(p)
      if (is.null(tails[[1 + upper]])) {
        tails[[1 + upper]] <<- far_tail(body, upper, s$power, bend, s$pole_power, anchors, anchor_depths)
      }
      tails[[1 + upper]](x)
    }
    checked <- function(x, upper) corrected(guess(x, upper), guessed, statistic$correction_probits)
    pole_power <- if (s$scale == "half-angle") -1 else s$pole_power
    pole <- if (pole_power != 0 && used_lags > 0) pnorm(-0.82 * sqrt(size / (used_lags - 0.25))) else 0
    probability <- if (s$guarded) guard(checked, !is.null(far), pole_power, pole) else checked
    # The probability of a statistic at least as extreme. A two-sided test doubles the smaller tail.
    pvalue <- function(x) {
      if (is.na(x)) return(NA_real_)
      if (statistic$tail == "both") return(min(2 * probability(x, FALSE), 2 * probability(x, TRUE), 1))
      probability(x, statistic$tail == "right")
    }
    # The statistic whose p-value is `level`; for a two-sided test, the upper one.
    critical_value <- function(level) {
      if (!isTRUE(level > 0 && level < 1)) stop("level=", level, " is not a probability between 0 and 1")
      invert(probability, if (statistic$tail == "both") level / 2 else level, statistic$tail != "left")
    }
    list(
      tail = statistic$tail,
      pvalue = function(x) vapply(x, pvalue, 0),
      critical_value = function(level = 0.05) vapply(level, critical_value, 0)
    )
  }
})
