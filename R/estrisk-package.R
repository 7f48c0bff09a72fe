# The package's own help page, and what it imports and exports again.

#' estrisk: risk figures with their estimation risk
#'
#' estrisk answers two questions: what is the figure, and how wrong may it be, given that its
#' parameters were estimated?
#'
#' @section Five ideas:
#' * A **family** is a kind of model: its parameters, and functions such as its density.
#' * A **model** is a family with values for its parameters.
#' * A **fit** is a model that also knows its data. It works wherever a model does, and answers
#'   [the usual generics][estrisk_fit].
#' * A **figure** is a function whose first argument is a model: the package's or your own.
#' * [estimation_risk()] joins any fit to any figure.
#'
#' @section Tasks:
#' | To | Use |
#' |---|---|
#' | go from a file to a finished report | [estimation_report()], [report_data()] |
#' | read a CSV or Excel file | [read_series()], [read_triangle()], [read_records()] |
#' | check a fit | `plot()`, [goodness_of_fit()], [anova()][anova.estrisk_fit] |
#' | choose a threshold | [threshold_diagnostics()] |
#' | put an interval on a figure | [estimation_risk()] |
#' | do so for another package's fit, or for MCMC draws | [as_fit()] |
#' | fit a model of your own | [model_family()], [fit_model()] |
#' | make a figure of your own fast | [as_figure()] |
#' | measure an estimator's bias, and its intervals' coverage | [simulation_study()] |
#' | see what a fit can do | [capabilities()] |
#' | see how likely it is too low | [prob_understated()] |
#' | load it for estimation error | [misestimation_capital()] |
#' | see how often a capital fails | [failure_probability()] |
#' | get one that holds at its level | [calibrated_capital()] |
#' | check a paper's numbers | [papers()], [replicate_paper()], [replication_report()] |
#' | write in R Markdown | [knitted_tables], [theme_estrisk()] |
#' | set threads, workers and seeds | [engine_info()] |
#'
#' @section Models:
#' | Subject | Models and fits | Figures |
#' |---|---|---|
#' | Rates | [vasicek_model()], [fit_vasicek()] | [scr()], [bond_price()] |
#' | Losses | [loss_model()], [fit_severity()] | [value_at_risk()], [loss_figures] |
#' | Extremes | [pot_model()], [fit_pot()], [fit_gev()] | the same, and [return_level()] |
#' | Totals | [compound_model()], [fit_frequency()] | [compound_figures], [compare_allocations()] |
#' | Volume | [volume_model()], [fit_volatility()] | [volatility()] |
#' | Reinsurance | [reinsurer_model()] | [layer_price()] |
#' | Reserves | [as_triangle()], [fit_chain_ladder()] | [reserve()], [reserve_se()] |
#' | Capital | [company_model()], [small_claims()] | [allocate_capital()], [company_figures] |
#' | Mortality | [mortality_model()], [fit_mortality()] | [reserve()], `predict()` |
#' | Funds | [fund_model()], [asset_model()], [fit_asset()] | [gainsharing_cost()] |
#' | Returns | [return_law()], [fit_return_law()] | [omega_ratio()], [outcome_figures] |
#' | Portfolios | [returns_model()], [fit_returns()] | [optimal_portfolio()], [portfolio_risk] |
#' | Regimes | [hmm_model()], [fit_hmm()] | `predict()`, [hmm_states()], [backtest_hmm()] |
#' | Credit | [credit_model()], [fit_credit()] | [default_probability()], [cds_premium()] |
#' | Bands | [bounded_model()], [fit_bounded()] | [option_price()], [hitting_probability()] |
#' | Your own | [model_family()], [fit_model()], [as_fit()] | [loss_figures], or your own |
#'
#' `vignette("design")` explains the layers, and when another package is the better choice.
#'
#' @section Conventions:
#' Rates and probabilities are decimals, time is in years, and losses are positive. `level` is the
#' level of a risk measure and `conf` that of an interval. `draws` counts draws of the parameters,
#' and `paths` a figure's own simulations. `method` is how estimation risk is measured, and
#' `estimator` how a figure is computed. Results are plain lists, which [saveRDS()] and knitr's
#' cache keep whole. No result depends on the locale or on the options `OutDec`, `scipen` and
#' `digits`, and the package's own printing always uses a decimal point.
#'
#' @section Conditions:
#' Every error inherits from `estrisk_error` and every warning from `estrisk_warning`.
#'
#' | Class | Cause |
#' |---|---|
#' | `estrisk_error_input` | an argument or option is wrong; the next ten are kinds of it |
#' | `estrisk_error_limit` | a size is past its stated limit |
#' | `estrisk_error_fit` | the data admit no estimate |
#' | `estrisk_error_undefined` | the figure or the method does not exist for this model |
#' | `estrisk_error_infinite` | the same, because a risk of a company has no mean |
#' | `estrisk_error_triangle` | a cell of a triangle is unusable |
#' | `estrisk_error_singular` | a covariance matrix has no inverse |
#' | `estrisk_error_unbounded` | a portfolio has no finite optimum |
#' | `estrisk_error_file` | a file cannot be read as a table |
#' | `estrisk_error_ambiguous` | a file could mean two things |
#' | `estrisk_error_package` | an optional package, pandoc or LaTeX is absent |
#' | `estrisk_error_family` | a part of your own family is wrong, and this too is an input error |
#' | `estrisk_error_figure` | your own figure failed or returned the wrong thing |
#' | `estrisk_error_worker` | a worker of a future plan died, or would give other digits |
#' | `estrisk_warning_boundary` | the fit is on or past the edge of the usual parameter range |
#' | `estrisk_warning_undefined` | the figure does not exist for some draws or runs |
#' | `estrisk_warning_infinite` | the figure is infinite for some draws |
#' | `estrisk_warning_family` | the parts of your own family disagree |
#' | `estrisk_warning_method` | the method does not suit the question |
#' | `estrisk_warning_guess` | the input could be read in another way, which an argument settles |
#' | `estrisk_warning_font` | a PDF's font lacks some letters |
#' | `estrisk_warning_data` | part of the data is absent |
#' | `estrisk_warning_triangle` | a rule for an awkward triangle changes the model |
#' | `estrisk_warning_variance` | the same, for a step with no variance of its own |
#' | `estrisk_warning_ruin` | a fund loses everything on some paths |
#' | `estrisk_warning_no_gain` | no asset beats the threshold |
#' | `estrisk_warning_per_cent` | rates or returns look like percentages |
#' | `estrisk_warning_convergence` | a search or a posterior's sampler has not settled |
#' | `estrisk_warning_unattained` | the data cannot support a capital's level |
#' | `estrisk_warning_disagreement` | the simulated and first-order answers are far apart |
#'
#' @useDynLib estrisk, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom RcppParallel RcppParallelLibs
#' @importFrom rlang %||% .data caller_arg caller_env
#' @importFrom stats anova coef confint density fitted logLik median nobs predict profile quantile
#' residuals simulate vcov
"_PACKAGE"

#' A result as a ggplot
#'
#' This is [ggplot2::autoplot()] itself, which estrisk exports so that its results can be plotted
#' without attaching ggplot2. That package is loaded when the first plot is asked for. Each result's
#' page describes its plots.
#'
#' @param object A model, a fit or a result.
#' @param ... The arguments on the page of that object's plot.
#' @return A ggplot. `plot()` takes the same arguments, and draws it.
#' @usage autoplot(object, ...)
#' @examples
#' autoplot(fit_gev(port_pirie$level))
#' @name autoplot
#' @rawNamespace export(autoplot)
NULL

utils::globalVariables("autoplot")

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance
