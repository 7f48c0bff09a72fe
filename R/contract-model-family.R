# The public record of a model: its parameters and its functions in plain R.

#' A family of models of your own
#'
#' Describes a model by its parameters and its log-density. [fit_model()] then fits it, and the fit
#' works with [estimation_risk()] as the package's own do. Each further part adds more:
#'
#' | You give | You get |
#' |--|------|
#' | `log_density` | the fit, `anova()`, and the delta, normal, profile and posterior methods |
#' | `simulate` | the bootstrap and `simulate()` |
#' | `cdf` or `quantile` | [value_at_risk()] and the other [figures of a loss][loss_figures] |
#'
#' A family with a `cdf` or a `quantile` is the law of one loss. It can be given to [loss_model()]
#' and [fit_severity()], and its models to [compound_model()] and [company_model()]. Fitted to a
#' vector of independent losses, it needs no `simulate`, and it also has `plot()`,
#' [goodness_of_fit()] and [calibrated_capital()]. A law of whole numbers, such as a count, is
#' recognised as such, but cannot be part of a compound model.
#'
#' @section Functions and formulas:
#' Each function gets `par`, a named list with one number for each parameter. A formula such as
#' `~ dexp(x, rate, log = TRUE)` names the parameters directly. It calls a vector of data, or a
#' lone column, `x`. It calls the columns of a data frame by their names. Formulas are much faster
#' than functions, as the next section explains.
#'
#' Parameters at which `log_density` is `-Inf` or `NaN`, or stops with an error, count as
#' impossible. If the support depends on the parameters, return `-Inf` outside it. A `cdf` must
#' likewise give 0, 1 or `NaN` there. So write `pmax(1 + shape * x, 0)^(-1 / shape)`: without
#' `pmax()`, a whole power of a negative number would pass for a probability. A search that
#' finds no peak, and a profile that has no end, try values as extreme as 1e300. If that could crash
#' a function that you call, return `-Inf` for absurd values first.
#'
#' `simulate` may call R's own generators, such as `rnorm()`, and must not call `set.seed()`. The
#' package seeds each replicate, so that a `seed` gives the same draws on any number of workers, and
#' it leaves R's generator as it was.
#'
#' A fit keeps a copy of the functions and values of your workspace that the family uses. So it
#' still works after [saveRDS()] and on the workers of a future plan, and later changes to your
#' workspace do not alter it.
#'
#' @section Formulas run in C++:
#' A formula for `log_density`, `cdf` or `quantile` is run by the package's C++, on all threads and
#' with no compiler. That covers the likelihood of the fit, the profile and the posterior, the
#' bootstrap's data and refits, and the figures of a loss. Refits use Newton's method with exact
#' derivatives. If the family has a `simulate`, that runs in R, and the refits still run in C++.
#'
#' The formula may use the parameters, numeric or logical columns, single numbers from your
#' workspace, and these:
#' * `+`, `-`, `*`, `/`, `^`, comparisons, `&`, `|`, `!` and `is.na()`;
#' * `exp()`, `expm1()`, `log()`, `log1p()`, `log2()`, `log10()`, `sqrt()`, `abs()`, `sign()`,
#'   `floor()`, `ceiling()`, `pmin()`, `pmax()`, `sin()`, `cos()`, `tan()` and `atan()`;
#' * `lgamma()`, `lfactorial()` and `lbeta()`;
#' * the densities `dbeta()`, `dbinom()`, `dcauchy()`, `dchisq()`, `dexp()`, `df()`, `dgamma()`,
#'   `dgeom()`, `dlnorm()`, `dlogis()`, `dnbinom()`, `dnorm()`, `dpois()`, `dt()`, `dunif()` and
#'   `dweibull()`, without `ncp`;
#' * the `p` and `q` functions of the normal, lognormal, logistic, exponential and Weibull laws;
#' * `ifelse()` with a test of the data, and `if` with `else` for a test of the parameters;
#' * braces with assignments, as in `~ {z <- x / s; -log(s) - z}`, and `sum()` around the whole.
#'
#' With anything else the formula runs in R, and [fit_model()] says why in a message of class
#' `estrisk_message_speed`. So put what depends on the data alone, such as the dummy variables of a
#' factor, in columns of its own. A formula may have at most 2,000 calls, nested 200 deep.
#'
#' @section Checks:
#' When it is fitted, the parts are tested against each other. A part that fails, has the wrong
#' length or contradicts another gives the error `estrisk_error_family`, which names it. The warning
#' `estrisk_warning_family` says if the `cdf` or the `quantile` is not that of the density, or if
#' `simulate` draws from another law. The last test is statistical, so it can miss a small
#' difference.
#'
#' @section Accuracy:
#' A missing `cdf` or `quantile` is found by inverting the other. Means, shortfalls and variances
#' are integrals, good to about seven digits, or fewer if the density has a small peak far from the
#' rest. Beyond a probability of 1e-9 they follow the density.
#' If `log_density` needs more than the losses, they follow a generalised Pareto law instead, which
#' costs digits where a moment is nearly infinite.
#'
#' @param name The family's name, for printing.
#' @param parameters A named vector that gives each parameter's range: `"real"`, `"positive"`, or
#'   `"unit"` for one between 0 and 1. There may be at most 100. The search and the normal draws use
#'   the *working* parameters: the log of a positive one, and the log odds of a unit one.
#' @param log_density `function(par, data)` or a one-sided formula. It gives the log-likelihood of
#'   each row of the data, or their sum. For a time series, give the sum.
#' @param start Where the search starts: named numbers, or a `function(data)` that gives them.
#'   `NULL` is 0 for a real parameter, 1 for a positive one and 0.5 for a unit one.
#' @param simulate `function(par, data)`, which gives new data of the same shape as `data`.
#' @param cdf `function(x, par)` or a formula in `x`: the probability of a loss of at most each `x`.
#' @param quantile `function(p, par)` or a formula in `p`: the quantile at each probability.
#' @param log_prior `function(par)`: the log of the prior density of the parameters, up to a
#'   constant. `NULL` is flat in the working parameters.
#' @return A list of class `estrisk_family`, with these arguments as its elements.
#' @seealso `vignette("own-model")` works through a model of interest rates.
#' @examples
#' frechet <- model_family(
#'   "Frechet", c(shape = "positive", scale = "positive"),
#'   log_density = ~ log(shape / x) - shape * log(x / scale) - (x / scale)^-shape,
#'   quantile = ~ scale * (-log(p))^(-1 / shape)
#' )
#' frechet
#' value_at_risk(loss_model(frechet, shape = 2, scale = 10), 0.995)
#'
#' fit <- fit_model(frechet, danish_fire$loss[1:200])
#' estimation_risk(fit, value_at_risk, 0.995)
#' @export
model_family <- function(name, parameters, log_density, start = NULL, simulate = NULL, cdf = NULL,
                         quantile = NULL, log_prior = NULL) {
  call <- environment()
  check_text(name)
  check_ranges(parameters, call)
  if (missing(log_density) || is.null(log_density)) {
    abort_family("{.arg log_density} is missing, and has no default.", call)
  }
  family <- new_family(name, parameters, log_density, start, simulate, cdf, quantile, log_prior)
  for (part in names(part_arguments)) check_part(family, part, call)
  if (!is.function(start)) starting_values(family, NULL, NULL, call, whole = FALSE)
  family
}

# A built-in law adds the entries that law-record.R describes.
new_family <- function(name, parameters, log_density, start = NULL, simulate = NULL, cdf = NULL,
                       quantile = NULL, log_prior = NULL, ...) {
  structure(
    list(
      format = format_version, name = name, parameters = parameters, log_density = log_density,
      start = start, simulate = simulate, cdf = cdf, quantile = quantile, log_prior = log_prior, ...
    ),
    class = "estrisk_family"
  )
}

abort_family <- function(message, call, parent = NULL, env = parent.frame()) {
  class <- c("estrisk_error_family", "estrisk_error_input", "estrisk_error")
  cli::cli_abort(message, class = class, call = call, parent = parent, .envir = env)
}

part_arguments <- list(
  log_density = c("par", "data"), simulate = c("par", "data"), cdf = c("x", "par"),
  quantile = c("p", "par"), log_prior = "par"
)

check_part <- function(family, part, call) {
  given <- family[[part]]
  wanted <- part_arguments[[part]]
  formula <- part != "simulate"
  if (is.null(given) || (formula && rlang::is_formula(given, lhs = FALSE))) {
    if (!is.null(given)) check_formula_size(given, part, call)
    taken <- if (!is.null(given) && part %in% c("cdf", "quantile")) wanted[[1L]]
    if (any(taken %in% names(family$parameters))) {
      abort_family(
        "The formula of {.arg {part}} needs the name {.field {taken}}, so rename that parameter.",
        call
      )
    }
  } else if (!takes_arguments(given, wanted)) {
    abort_family(paste0(
      "{.arg {part}} must be a {.code function({toString(wanted)})}",
      if (formula) " or a one-sided formula", "."
    ), call)
  }
}

# Any names will do, but for `par` in the wrong place.
takes_arguments <- function(f, wanted) {
  own <- if (is.function(f)) names(formals(args(f)))
  placed <- match("par", own) %in% c(NA, match("par", wanted))
  placed && ("..." %in% own || length(own) >= length(wanted))
}

# Runs a part of the user's, and names it if it fails.
try_part <- function(part, code, call) {
  withCallingHandlers(suppressWarnings(code), error = function(error) {
    abort_family("The family's {.arg {part}} failed.", call, error)
  })
}

# A part as a function of the arguments in `part_arguments`, or NULL.
part_function <- function(family, part) {
  given <- family[[part]]
  if (!inherits(given, "formula")) {
    return(given)
  }
  code <- given[[2L]]
  home <- environment(given) %||% globalenv()
  switch(part,
    cdf = function(x, par) eval(code, c(par, list(x = x)), home),
    quantile = function(p, par) eval(code, c(par, list(p = p)), home),
    log_prior = function(par) eval(code, par, home),
    function(par, data) eval(code, c(par, data_columns(data)), home)
  )
}

data_columns <- function(data) {
  if (is.data.frame(data)) {
    if (length(data) == 1L) c(data, list(x = data[[1L]])) else data
  } else {
    c(if (is.matrix(data)) as.data.frame(data), list(x = data))
  }
}

# The tape of a formula for the `cdf` or the `quantile`, its obstacle, or NULL for a function.
part_tape <- function(family, part) {
  if (inherits(family[[part]], "formula")) {
    formula_tape(family[[part]], names(family$parameters), part_arguments[[part]][[1L]])
  }
}

# The same for the log of one minus the `cdf`, if its form lets that keep all its digits.
tail_tape <- function(family) {
  if (inherits(family[["cdf"]], "formula")) survival_tape(family$cdf, names(family$parameters))
}

elementwise_functions <- c(
  "(", "+", "-", "*", "/", "^", "<", ">", "<=", ">=", "==", "abs", "atan", "exp", "expm1", "gamma",
  "ifelse", "lgamma", "log", "log1p", "pmax", "pmin", "sign", "sqrt", "tan",
  outer(c("p", "q"), c(
    "beta", "binom", "cauchy", "chisq", "exp", "gamma", "lnorm", "logis", "nbinom", "norm", "pois",
    "t", "weibull"
  ), base::paste0)
)

# Whether a part is a formula of the parameters and its own variable in R's own functions that work
# element by element. It can then take all parameter sets in one call.
is_elementwise <- function(family, part) {
  formula <- family[[part]]
  if (!inherits(formula, "formula")) {
    return(FALSE)
  }
  called <- setdiff(
    all.names(formula[[2L]]), c(names(family$parameters), part_arguments[[part]][[1L]])
  )
  is_standard <- function(name) {
    identical(get0(name, environment(formula), "function"), get(name, asNamespace("stats")))
  }
  all(called %in% elementwise_functions) && all(vapply(called, is_standard, NA))
}

is_law_family <- function(family) !is.null(family$cdf %||% family$quantile)

#' @export
print.estrisk_family <- function(x, ...) {
  given <- Filter(function(part) !is.null(x[[part]]), c("start", names(part_arguments)))
  print_wrapped(c(paste("Model family:", x$name), ""))
  print_columns(list(parameter = names(x$parameters), range = unname(x$parameters)), left = 1:2)
  print_wrapped(c("", paste("Given:", toString(given)), paste0("Prior: ", family_prior(x), ".")))
  invisible(x)
}

family_prior <- function(family, free = names(family$parameters)) {
  if (!is.null(family$log_prior)) {
    return("the family's own log_prior")
  }
  forms <- c(real = "%s", positive = "log(%s)", unit = "logit(%s)")[family$parameters[free]]
  paste("flat in", toString(sprintf(forms, free)))
}

# Returns one of the names in `choices`, or with `own` a record.
check_family <- function(family, choices, call = caller_env(), own = FALSE) {
  if (own && !rlang::is_missing(family) && inherits(family, "estrisk_family")) {
    return(family)
  }
  expected <- paste0(
    "the name of a family, such as {.val lognormal}", if (own) ", or a result of {.fn model_family}"
  )
  check_class(family, "character", expected, call = call)
  if (length(family) != 1L) abort_input("{.arg family} must be one name.", call = call)
  check_choice(family, choices, call = call)
}
