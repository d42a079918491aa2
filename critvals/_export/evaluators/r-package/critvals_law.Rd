\name{critvals_law}
\alias{critvals_law}
\title{The Null Distribution of a Test Statistic}
\description{
  P-values and critical values for a given sample size, from the tables of the Python library critvals.
  They assume independent shocks of constant variance.
}
\usage{
critvals_law(..., name, nobs = Inf, lags = 0)
}
\arguments{
  \item{...}{The name of the statistic, and its other parameters under the library's names, such as
    \code{trend = "ct"}, \code{max_lags = 8}, \code{order = c(2, 0, 3)} or \code{bound = "upper"}.}
  \item{name}{The statistic, such as \code{"adf-t"}, if it is not the first argument.}
  \item{nobs}{The rows of the test's regression; with a search, at its longest lag. \code{Inf} gives the limit.}
  \item{lags}{The lagged differences or the bandwidth, or a rule that chose the lags, such as \code{"aic"}.}
}
\details{
  A case outside the tables is an error. \code{system.file("provenance.json", package = "critvals")} lists the
  statistics and what each covers.
}
\value{
  A list with \code{tail}, the side on which the test rejects, and three functions of a vector:
  \item{pvalue}{The probability of a statistic at least as extreme.}
  \item{critical_value}{The statistic that has this p-value; for a two-sided test, the upper one.}
  \item{extrapolated}{Whether the statistic lies beyond what was simulated, so that its p-value is only a guess.}
}
\seealso{\code{\link{critvals_pvalues}}}
\examples{
law <- critvals_law("adf-t", nobs = 80, lags = 4, trend = "ct")
law$pvalue(-3.2)
law$critical_value(c(0.01, 0.05))
}
