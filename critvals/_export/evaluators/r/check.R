# Compare the evaluator with the library's own answers. In this folder: Rscript check.R

source("critvals_data.R")
source("critvals.R")

TOLERANCE <- 1e-9

agrees <- function(name, params, nobs, lags, kind, input, expected) {
  name <- `Encoding<-`(URLdecode(name), "UTF-8")
  pairs <- strsplit(strsplit(params, ",")[[1]], "=")
  given <- setNames(lapply(pairs, `[`, 2), vapply(pairs, `[`, "", 1))
  law <- tryCatch(do.call(critvals_law, c(name = name, given, nobs = nobs, lags = lags)), error = function(e) NULL)
  if (is.null(law) || kind == "refuse") return(is.null(law) && kind == "refuse")
  if (kind == "pvalue") return(isTRUE(abs(law$pvalue(input) - expected) <= TOLERANCE * expected))
  isTRUE(abs(law$critical_value(input) - expected) <= TOLERANCE * max(abs(expected), 1))
}

rows <- read.delim("vectors.tsv", colClasses = c(name = "character", params = "character"), na.strings = character(),
                   stringsAsFactors = FALSE)
passed <- do.call(mapply, c(agrees, rows, USE.NAMES = FALSE))
if (!all(passed)) print(cbind(result = "FAIL", rows[!passed, ]))
cat(sum(passed), "of", length(passed), "vectors agree\n")
quit(status = as.integer(!all(passed)))
