\name{critvals_pvalues}
\alias{critvals_pvalues}
\title{P-Values for the Tests of urca}
\description{
  Reads the statistics, the sample size, the lags and the deterministic terms from a result of package \pkg{urca}.
}
\usage{
critvals_pvalues(object, ...)
}
\arguments{
  \item{object}{A result of \code{ur.df}, \code{ur.kpss} or \code{ca.jo}.}
  \item{...}{Parameters of \code{\link{critvals_law}} that replace those of the object.}
}
\details{
  \code{ur.df} does not record whether it searched for its lags. After \code{selectlags}, add \code{lags = "aic"} or
  \code{lags = "bic"}. The law is then that of the library's search, which also tries no lags, and refits on all
  the rows that the chosen lags leave. It is close to that of urca's search, but not the same.

  For \code{ca.jo} with \code{ecdet = "none"}, the series are taken to have no drift, as in urca's own critical values.
  Add \code{drift = TRUE} if they trend. With \code{season}, only the limit is tabulated: add \code{nobs = Inf}.
  With \code{dumvar}, no law is.
}
\value{
  A data frame with a row for each statistic: its value, its p-value, whether that is extrapolated, and three critical
  values. A statistic outside the tables gets \code{NA} and a warning.
}
\examples{
if (requireNamespace("urca", quietly = TRUE)) {
  critvals_pvalues(urca::ur.df(diff(log(Nile)), lags = 2))
}
}
