# Compare the evaluator with the library's own answers. In this folder: Rscript check.R

source("critvals_data.R")
source("critvals.R")

agrees <- function(name, params, nobs, lags, kind, input, expected, tolerance) {
  name <- `Encoding<-`(URLdecode(name), "UTF-8")
  pairs <- strsplit(strsplit(params, ",")[[1]], "=")
  given <- setNames(lapply(pairs, `[`, 2), vapply(pairs, `[`, "", 1))
  given <- modifyList(list(name = name, nobs = nobs, lags = lags), given)
  law <- tryCatch(do.call(critvals_law, given), error = function(e) NULL)
  if (is.null(law) || kind == "refuse") return(is.null(law) && kind == "refuse")
  if (kind == "extrapolated") return(law$extrapolated(input) == expected)
  if (kind == "pvalue") return(isTRUE(abs(law$pvalue(input) - expected) <= tolerance * expected))
  isTRUE(abs(law$critical_value(input) - expected) <= tolerance * max(abs(expected), 1))
}

rows <- read.delim("vectors.tsv", colClasses = c(name = "character", params = "character"), na.strings = character(),
                   stringsAsFactors = FALSE)
passed <- do.call(mapply, c(agrees, rows, USE.NAMES = FALSE))
if (!all(passed)) print(cbind(result = "FAIL", rows[!passed, ]))
cat(sum(passed), "of", length(passed), "vectors agree\n")
quit(status = as.integer(!all(passed)))
