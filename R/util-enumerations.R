# The enumerations that pass between R and C++, under their C++ names. A test compares them with
# the headers.

enumerations <- list(
  Simd = c("portable", "avx2", "avx512"),
  Law = c("uniform", "normal", "exponential", "gamma", "poisson"),
  MathFunction = c("exp", "log", "log1p", "expm1", "normal_cdf", "normal_quantile"),
  CapitalRule = c("plugin", "bootstrap", "predictive"),
  Family = c(
    "exponential", "gamma", "lognormal", "normal", "weibull", "lomax", "pareto", "gpd", "gev",
    "constant", "tail", "table"
  ),
  LossFunction = c("log_density", "log_survival", "quantile", "shortfall", "limited_mean"),
  AggregateFunction = c("survival", "density", "limited_mean", "quantile", "shortfall"),
  MixingLaw = c("gamma", "inverse_gaussian"),
  MarginalKind = c("normal", "lognormal", "mixture", "pareto", "table"),
  Sampler = c("splitting", "importance"),
  VasicekForm = c("natural", "regression", "paper"),
  WindowStart = c("expanding", "wait", "simulated", "given"),
  PortfolioOutcome = c("regular", "no_gain", "unbounded", "singular", "stalled"),
  DailyRefit = c("fresh", "warm", "never"),
  Operation = c(
    "constant", "input", "sum", "dot", "add", "subtract", "multiply", "divide", "gate", "negate",
    "power", "exp", "log", "log1p", "expm1", "sqrt", "abs", "floor", "lgamma", "digamma",
    "trigamma", "log_rise", "pnorm", "log_pnorm", "qnorm", "plogis", "log_plogis", "sin", "cos",
    "tan", "atan", "less", "less_equal", "equal", "is_missing", "choose"
  ),
  Summit = c("none", "smooth", "ridge", "rough")
)

code_of <- function(enumeration, name) match(name, enumerations[[enumeration]]) - 1L

name_of <- function(enumeration, code) enumerations[[enumeration]][code + 1L]
