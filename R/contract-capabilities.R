# What an object can do, and the one refusal of what it cannot.

#' What a model or a fit can do
#'
#' Lists the methods of [estimation_risk()] and the main verbs, says which of them work on `x`, and
#' gives the reason for each that does not. Asking for one of those is an error of class
#' `estrisk_error_undefined`, with the same reason.
#'
#' A verb that is available may still need arguments, such as the `bonds` of a Vasicek model's
#' capital. Its own help page names them.
#'
#' @section The package's own fits:
#' `r paste(readLines("tools/capabilities.md"), collapse = "\n")`
#'
#' A fit on a boundary of its family loses the methods that need a covariance matrix.
#' [model_family()] and [as_fit()] say what your own fits and other packages' have.
#'
#' @param x A model, a fit, or another package's fit that [as_fit()] takes.
#' @param ... Base R has a function of this name too. Calls that are meant for it, such as
#'   `capabilities("png")`, are passed on.
#' @return A data frame with one row for each method and verb: its `name`, its `kind` (`"method"` or
#'   `"verb"`), whether it is `available`, and `why_not`, which is `NA` if it is.
#' @examples
#' capabilities(fit_gev(port_pirie$level))
#'
#' subset(capabilities(loss_model("lognormal", 0, 1)), available)$name
#' @export
capabilities <- function(x, ...) {
  if (missing(x) || is.null(x) || is.character(x)) {
    return(if (missing(x)) base::capabilities(...) else base::capabilities(x, ...))
  }
  check_no_dots(...)
  if (!inherits(x, c("estrisk_model", "estrisk_portfolio", "estrisk_backtest"))) {
    x <- as_fit(x)
  }
  name <- c(risk_methods, listed_verbs)
  reasons <- vapply(name, function(own) why_not(x, own) %||% NA_character_, "", USE.NAMES = FALSE)
  as_table(data.frame(
    name, kind = ifelse(name %in% risk_methods, "method", "verb"), available = is.na(reasons),
    why_not = reasons
  ))
}

risk_methods <- c("delta", "normal", "bootstrap", "profile", "posterior")

# What each needs, completing "This model has no ...".
verb_needs <- c(
  mean = "law of one outcome", variance = "formula for its variance",
  quantile = "distribution function", cdf = "distribution function", density = "density",
  value_at_risk = "law of a loss", expected_shortfall = "law of a loss",
  limited_mean = "limited mean", scr = "capital requirement", reserve = "payments to reserve for",
  simulate = "simulator", plot = "plot", predict = "response to predict",
  fitted = "fitted values", residuals = "residuals", augment = "table of observations",
  update = "arguments to fit it again with", logLik = "likelihood", anova = "likelihood",
  goodness_of_fit = "goodness-of-fit test", calibrated_capital = "capital to calibrate"
)

listed_verbs <- names(verb_needs)

all_needs <- function() {
  c(verb_needs, bootstrap = "simulator", profile = "likelihood", posterior = "likelihood")
}

# The entry of the record from which each of these is derived.
needed_entries <- c(
  bootstrap = "draw_bootstrap", goodness_of_fit = "draw_statistics", update = "arguments",
  calibrated_capital = "capital_problem", augment = "observations"
)

# These need a fit that knows its data.
data_verbs <- c(names(needed_entries), "profile", "posterior", "anova", "fitted", "residuals")

# These need estimates and their covariance.
fit_verbs <- c(data_verbs, "delta", "normal", "confint", "vcov", "tidy", "glance", "nobs")

# NULL if `x` has the method or verb.
why_not <- function(x, name) {
  is_fit <- inherits(x, "estrisk_fit")
  if (name %in% fit_verbs && !is_fit) {
    return("It is not a fit, so it has no estimates and no data.")
  }
  family <- family_of(x)
  reason <- why_family_lacks(x, family, name) %||% family$lacks(x, name)
  if (is.null(reason) && name %in% c("delta", "normal")) why_no_covariance(x) else reason
}

why_family_lacks <- function(x, family, name) {
  if (name %in% family$offers) {
    return(NULL)
  }
  entry <- needed_entries[name]
  if (name %in% data_verbs && !has_data(x) && !entry %in% family$without_data) {
    paste0("Its estimates came with no data, so it has no ", all_needs()[[name]], ".")
  } else if (name %in% c("profile", "posterior", "anova")) {
    if (!has_likelihood(x)) "It has no likelihood."
  } else if (if (is.na(entry)) !has_method(x, name) else is.null(family[[entry]])) {
    paste0("It has no ", all_needs()[[name]], ".")
  }
}

has_data <- function(fit) {
  inherits(fit, "estrisk_fit") && !inherits(fit, "estrisk_supplied")
}

why_no_covariance <- function(fit) {
  working <- working_of(fit)
  if (length(working$coef) > 0L && is.null(working$factor)) {
    paste(
      "It has no positive definite covariance matrix, and so no first-order errors.",
      family_of(fit)$remedy_for(fit)
    )
  }
}

default_remedy <- function(fit) {
  if (is.null(why_not(fit, "bootstrap"))) {
    "Try `method = \"bootstrap\"`."
  } else if (fit$status != "regular") {
    "The fit is on a boundary: fit the simpler model that its warning named."
  }
}

# Whether some class of `x` has a method of the verb that does more than refuse.
has_method <- function(x, name) {
  if (!name %in% listed_verbs) {
    return(TRUE)
  }
  # Asking ggplot2 would load it.
  if (name == "plot") {
    return(any(paste0("autoplot.", setdiff(class(x), "estrisk_supplied")) %in% names(topenv())))
  }
  method <- method_of(x, name)
  if (!name %in% outcome_verbs || !identical(method, get(paste0(name, ".estrisk_model")))) {
    return(!identical(method, refuse_generic))
  }
  family <- family_of(x)
  !is.null(family$distribution) && (name != "density" || is.null(family$draw_outcomes))
}

method_of <- function(x, name) {
  for (class in oldClass(x)) {
    method <- utils::getS3method(name, class, optional = TRUE, envir = topenv())
    if (!is.null(method)) {
      return(method)
    }
  }
  refuse_generic
}

# The methods that all models have of these are derived from the entry `distribution`.
outcome_verbs <- c(
  "mean", "variance", "density", "cdf", "quantile", "value_at_risk", "expected_shortfall"
)

# The methods of estimation_risk() that a fit's family offers, the default first.
offered_methods <- function(fit) {
  family <- family_of(fit)
  methods <- unique.default(c(fit$methods, risk_methods))
  methods[vapply(methods, function(name) {
    is.null(why_family_lacks(fit, family, name)) && is.null(family$lacks(fit, name))
  }, NA, USE.NAMES = FALSE)]
}

# The guard.
check_capability <- function(x, name, call = caller_env()) {
  reason <- why_not(x, name)
  if (!is.null(reason)) refuse(x, name, reason, call)
}

refuse <- function(x, name, reason = why_not(x, name), call = NULL) {
  is_method <- name %in% risk_methods
  subject <- if (is_method) "The {name} method" else "{.fn {name}}"
  others <- if (is_method) {
    Filter(function(own) is.null(why_not(x, own)), union(x$methods, risk_methods))
  }
  abort_input(c(
    paste(subject, "does not apply to {name_object(x)}."),
    x = if (!is.null(reason)) "{reason}", i = family_of(x)$advice,
    i = if (length(others) > 0L) "Set {.arg method} to {.or {.val {others}}}.",
    i = "{.fn capabilities} lists what it can do."
  ), "undefined", call)
}

name_object <- function(x) {
  if (!inherits(x, "estrisk_model")) {
    return(sub("estrisk_", "a ", class(x)[[1L]], fixed = TRUE))
  }
  paste0(if (inherits(x, "estrisk_fit")) "this fit (" else "this model (", x$title, ")")
}

# The method of each generic below, whose own default would return NULL or a list's insides, or stop
# without a class.
refuse_generic <- function(...) {
  name <- get(".Generic")
  refuse(..1, if (name == "autoplot") "plot" else name)
}

refused_generics <- c(
  "anova", "as.data.frame", "augment", "coef", "confint", "density", "fitted", "glance", "logLik",
  "mean", "median", "nobs", "predict", "quantile", "residuals", "simulate", "tidy", "update",
  "vcov", "weights", "ggplot2::autoplot", "cdf", "variance", "limited_mean", "value_at_risk",
  "expected_shortfall", "scr", "reserve", "bond_price"
)

#' @evalNamespace refusal_directives()
refusal_directives <- function() {
  classes <- paste0("estrisk_", c("model", "portfolio", "backtest"))
  all <- rbind(
    expand.grid(generic = refused_generics, class = classes, stringsAsFactors = FALSE),
    data.frame(generic = c("fitted", "residuals"), class = "estrisk_supplied")
  )
  methods <- paste0(sub(".*::", "", all$generic), ".", all$class)
  shared <- all$class == "estrisk_portfolio" & all$generic %in% c(outcome_verbs, "median")
  absent <- !methods %in% names(environment(refuse)) & !shared
  sprintf("S3method(%s, %s, refuse_generic)", all$generic, all$class)[absent]
}
