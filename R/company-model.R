# A company of dependent risks.

#' A company of dependent risks
#'
#' Joins the laws of next year's losses by a Gaussian copula. If any risk is a fit, so is the
#' company, and [estimation_risk()] varies them independently, with the copula held fixed.
#'
#' A risk with the distribution function \eqn{F_i} has the loss \eqn{X_i = F_i^{-1}(\Phi(Z_i))}. The
#' scores \eqn{Z_i} are standard normal, with the copula's correlations.
#'
#' @section Reserve risk:
#' A chain-ladder fit stands for next year's payments plus the new reserve. That is taken as
#' lognormal, with the reserve as its mean and the one-year [reserve_se()] as its standard
#' deviation. In the `"marginalised"` form the variance is averaged over the posterior first. In the
#' `"conditional"` form each posterior draw has its own lognormal, and the risk is their mixture,
#' which has the same mean and variance and a heavier tail. The law of its `sdlog` is taken from
#' 65,536 draws under a fixed seed, and scaled to give that variance exactly.
#'
#' @section Correlations:
#' Pearson correlations are those of the losses, as solvency rules state them. Each pair's copula
#' correlation is chosen to give it. Not every value can be attained: two lognormals with `sdlog` 1
#' and 2 have at most 0.666. A risk without a variance has no Pearson correlation but 0, which here
#' means independence. The match is exact for normal and lognormal risks, and good to about four
#' digits for others.
#'
#' @section Accuracy:
#' Normal, lognormal, exponential and Pareto-type risks are exact. Others, such as gamma and
#' compound losses, are read from a table of quantiles that is good to about 1e-6, with a
#' generalised Pareto tail of the right mean past the level 1 - 2e-7. No Monte Carlo error includes
#' that.
#'
#' @param risks A named list of at most 500 results of [loss_model()], [compound_model()],
#'   [fit_chain_ladder()] or fits of a loss. Each must have a mean, and one parameter set.
#' @param correlation A positive definite matrix, whose names are matched to the risks in any order.
#'   Without names it follows their order. One number serves for all pairs, and `NULL` makes the
#'   risks independent.
#' @param scale Whether these are the Pearson correlations of the losses, or those of the copula.
#' @param form How chain-ladder fits enter; see below.
#' @param reserves The names of the risks that run off existing reserves, for
#'   [scr()][company_figures]. `NULL` is the chain-ladder fits.
#' @return A model for [allocate_capital()] and [the figures of a company][company_figures]. Its
#'   element `copula` is the copula's correlation matrix, which `plot()` shows, and `parts` holds
#'   the risks' models. `simulate()` gives a matrix with `nsim` rows and one column for each risk.
#' @references Peters, G. W., Targino, R. S. and Wüthrich, M. V. (2017). Bayesian modelling, Monte
#'   Carlo sampling and capital allocation of insurance risks. *Risks* 5(4), 53.
#'   \doi{10.3390/risks5040053}
#' @examples
#' risks <- list(
#'   reserve = fit_chain_ladder(triangles$MW2008),
#'   premium = small_claims(4e6, count = 2000, parameter_variance = 0.003, claim_variance = 9),
#'   large = large_claims(frequency = 0.4, alpha = 1.8, threshold = 1e5, upper = 2e6)
#' )
#' company <- company_model(risks, correlation = 0.25)
#' company
#' company$copula
#' @export
company_model <- function(risks, correlation = NULL, scale = c("pearson", "copula"),
                          form = c("marginalised", "conditional"), reserves = NULL) {
  risks <- check_risks(risks)
  labels <- names(risks)
  scale <- check_choice(scale, c("pearson", "copula"))
  form <- check_choice(form, c("marginalised", "conditional"))
  triangles <- labels[vapply(risks, inherits, NA, "estrisk_chain_ladder")]
  reserves <- reserves %||% triangles
  check_class(reserves, "character", "names of risks")
  check_each(reserves, reserves %in% labels, "among the names of {.arg risks}")
  company <- new_joint(
    "estrisk_company", "Company", risks,
    correlation = check_correlation(correlation, labels), scale = scale, form = form,
    reserves = unique(reserves), spreads = list()
  )
  # A risk that cannot enter is refused before any posterior is drawn.
  marginals <- company_marginals(company, environment())
  if (form == "conditional") {
    company$spreads <- lapply(risks[triangles], posterior_spread)
    marginals <- company_marginals(company, environment())
  }
  company$copula <- match_copula(marginals, company$correlation, scale)
  company
}

check_risks <- function(risks, call = caller_env()) {
  if (rlang::is_missing(risks) || !rlang::is_bare_list(risks) || length(risks) == 0L) {
    abort_input("{.arg risks} must be a named list of models or fits.", call = call)
  }
  check_limit(length(risks), 500L, "The number of risks", call)
  names(risks) <- part_labels(risks, "risk", call)
  for (name in names(risks)) {
    risk <- risks[[name]]
    if (!inherits(risk, c("estrisk_loss", "estrisk_compound", "estrisk_chain_ladder"))) {
      abort_input(
        "The risk {.val {name}} must be a loss model, a compound model or a chain-ladder fit, but is
        {describe_value(risk)}.",
        call = call
      )
    }
    if (nrow(risk$parameters) > 1L) {
      abort_input("The risk {.val {name}} must have one parameter set.", call = call)
    }
  }
  risks
}

# What the estimators take.
company_law <- function(company, call = caller_env()) {
  list(marginals = company_marginals(company, call), copula = unname(company$copula))
}

#' @export
print.estrisk_company <- function(x, digits = 4L, ...) {
  marginals <- company_marginals(x, environment())
  print_wrapped(c(describe_model(x), ""))
  print_columns(left = 1:2, list(
    risk = names(marginals), law = vapply(x$parts, `[[`, "", "title"),
    mean = format_number(marginal_field(marginals, "mean"), digits)
  ))
  invisible(x)
}

describe_company <- function(model) {
  pairs <- model$correlation[upper.tri(model$correlation)]
  count <- length(model$parts)
  paste0(
    "Company of ", count, if (count > 1L) " risks" else " risk",
    if (any(pairs != 0)) {
      paste0(
        ", with ", if (model$scale == "pearson") "Pearson" else "copula", " correlations of ",
        paste(unique(signif(range(pairs), 3L)), collapse = " to ")
      )
    } else if (count > 1L) {
      ", independent"
    },
    if (any(vapply(model$parts, inherits, NA, "estrisk_chain_ladder"))) {
      paste0(", in the ", model$form, " form")
    }
  )
}

describe_company_data <- function(fit) {
  paste("the data of", describe_places(fit$estimated, "risk"))
}

#' @export
simulate.estrisk_company <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  check_count(nsim, 1L, max_result_size)
  law <- company_law(object)
  check_result_size(nsim, length(law$marginals))
  seed <- resolve_seed(seed)
  losses <- simulate_company_cpp(
    law$marginals, chol(law$copula), nsim, seed, engine_settings("Simulating")
  )
  dimnames(losses) <- list(NULL, names(law$marginals))
  attr(losses, "seed") <- seed
  losses
}

company_arguments <- function(fit) {
  given <- unclass(fit)[c("correlation", "scale", "form", "reserves")]
  list(fitter = "company_model", given = c(list(risks = given_parts(fit)), given))
}
