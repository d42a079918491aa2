/** The statistics in this package. provenance.json says what each covers. */
export type Statistic =
  | "@NAMES@";

export type Rule = "aic" | "bic" | "sic" | "hqic" | "maic" | "t-stat";

/** The names and defaults are those of the Python library. */
export interface LawParameters {
  /** The rows of the test's regression; with a search, at its longest lag. Leave it out for the limit. */
  nobs?: number | null;
  /** The lagged differences or the bandwidth, or the rule that chose the lags. */
  lags?: number | Rule;
  max_lags?: number | null;
  /** Of a bounds test: one order for all series, one for y and each regressor, or the rule that chose them. */
  order?: number | readonly number[] | Rule;
  max_order?: number | null;
  bound?: "lower" | "upper";
  [other: string]: string | number | boolean | readonly number[] | null | undefined;
}

/** The null distribution of a statistic. */
export class Law {
  /** @throws RangeError outside the tables. */
  constructor(name: Statistic, parameters?: LawParameters);
  /** The side on which the test rejects. */
  readonly tail: "left" | "right" | "both";
  /** The probability of a statistic at least as extreme. A two-sided test doubles the smaller tail. */
  pvalue(x: number): number;
  /** Whether `x` lies beyond what was simulated, so that its p-value is only a guess. */
  extrapolated(x: number): boolean;
  /** The statistic whose p-value is `level`, by default 0.05; for a two-sided test, the upper one. */
  criticalValue(level?: number): number;
}
