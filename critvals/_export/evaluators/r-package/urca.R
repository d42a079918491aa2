# P-values for the results of urca's tests. Each reader returns, for each statistic, the arguments of critvals_law.

laws_of_ur_df <- function(object, given) {
  own <- list(trend = c(none = "n", drift = "c", trend = "ct")[[object@model]], nobs = length(object@res))
  chosen <- sum(startsWith(rownames(object@testreg$coefficients), "z.diff.lag"))
  if (is.character(given[["lags"]])) {
    own$max_lags <- object@lags
  } else if (chosen < object@lags) {
    stop("urca searched for the lags, and does not record by which rule: add lags = \"aic\" or lags = \"bic\"", call. = FALSE)
  }
  labels <- colnames(object@teststat)
  laws <- lapply(sub("tau.", "t", labels), function(label) c(name = paste0("adf-", label), own, lags = chosen))
  setNames(laws, labels)
}

laws_of_ur_kpss <- function(object, given) {
  list(kpss = list(name = "kpss", trend = c(mu = "c", tau = "ct")[[object@type]], nobs = length(object@y), lags = object@lag))
}

laws_of_ca_jo <- function(object, given) {
  if (!is.null(object@dumvar) || !is.na(object@bp)) {
    stop("dummies of your own and breaks change the law: use the Python library, which takes them", call. = FALSE)
  }
  if (!is.null(object@season) && !identical(given[["nobs"]], Inf)) {
    stop("the tables have no seasonal dummies: add nobs = Inf for the limit, which they leave alone, ",
         "or use the Python library", call. = FALSE)
  }
  own <- list(
    name = if (startsWith(object@type, "trace")) "johansen-trace" else "johansen-max",
    trend = c(none = "c", const = "rc", trend = "crt")[[object@ecdet]],
    # Like urca's own critical values, a free constant is taken to give the series no drift.
    drift = object@ecdet != "none",
    nobs = nrow(object@Z0),
    lags = object@lag - 1
  )
  trends <- seq_len(object@P)
  setNames(lapply(trends, function(dim) c(own, dim = dim)), paste("r <=", object@P - trends))
}

critvals_pvalues <- function(object, ...) {
  read <- switch(class(object)[1], ur.df = laws_of_ur_df, ur.kpss = laws_of_ur_kpss, ca.jo = laws_of_ca_jo,
                 stop("give a result of ur.df, ur.kpss or ca.jo, or use critvals_law"))
  given <- list(...)
  if (sum(nzchar(names(given))) < length(given)) stop("every parameter needs its name")
  laws <- lapply(read(object, given), function(own) tryCatch(do.call(critvals_law, modifyList(own, given)), error = identity))
  failed <- vapply(laws, inherits, NA, "error")
  if (all(failed)) stop(conditionMessage(laws[[1]]))
  for (label in names(laws)[failed]) warning(label, " has no p-value: ", conditionMessage(laws[[label]]))
  statistic <- as.vector(object@teststat)
  found <- data.frame(statistic, pvalue = NA_real_, extrapolated = NA, row.names = names(laws))
  levels <- c("1pct" = 0.01, "5pct" = 0.05, "10pct" = 0.1)
  found[names(levels)] <- NA_real_
  for (i in which(!failed)) {
    law <- laws[[i]]
    found[i, -1] <- c(list(law$pvalue(statistic[i]), law$extrapolated(statistic[i])), law$critical_value(levels))
  }
  found
}
