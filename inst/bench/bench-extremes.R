# Generalised Pareto fits and profile intervals, against the established packages.
need_peers(c("evd", "mev", "POT"))
truth <- loss_model("gpd", scale = 1, shape = 0.2)

# Each peer also returns standard errors, as fit_pot() does.
large <- c(simulate(truth, 1e5, seed = 1))
fits <- list(
  estrisk = function() coef(fit_pot(large, 0)),
  "evd::fpot" = function() evd::fpot(large, 0)$estimate,
  "mev::fit.gpd" = function() mev::fit.gpd(large, 0)$estimate,
  "POT::fitgpd" = function() POT::fitgpd(large, 0, "mle")$fitted.values
)
for (peer in fits[-1L]) check_agreement(fits$estrisk(), peer(), 1e-3)
fastest <- names(which.min(do.call(time_in_turns, c(fits[-1L], rounds = 3L))))
one_fit <- speed_row("One fit of 100,000 excesses", fits$estrisk, fits[[fastest]], fastest, 20)

small <- fit_pot(c(simulate(truth, 100, seed = 1)), 0)
our_refits <- function() as.matrix(estimation_risk(small, coef, method = "bootstrap", seed = 1))
evd_fits <- function(samples) {
  t(apply(samples, 2L, function(x) evd::fpot(x, 0, std.err = FALSE)$estimate))
}
evd_refits <- function() evd_fits(matrix(evd::rgpd(1e6, 0, coef(small)[1], coef(small)[2]), 100))
check_agreement(our_refits()[1:200, ], evd_fits(simulate(small, 200, seed = 1)), 0.01)

# The interval for the 100-year rainfall, given the fit. Both hold the share of exceedances fixed.
our_rain <- fit_pot(rainfall, 30, years = length(rainfall) / 365, exceedances = "fixed")
evd_rain <- evd::fpot(rainfall, 30, npp = 365, mper = 100)
our_profile <- function() {
  table <- as.data.frame(estimation_risk(our_rain, return_level, 100))
  c(table$lower, table$upper)
}
evd_profile <- function() {
  utils::capture.output(curve <- stats::profile(evd_rain, "rlevel"))
  c(stats::confint(curve))
}
# evd interpolates on a mesh, and gets about three digits.
check_agreement(our_profile(), evd_profile(), 0.5)

# Ten times the rows or periods should take about ten times as long.
trend <- fit_gev(port_pirie$level, location = ~year, data = port_pirie)
curve_of <- function(count, method, along = "rows") {
  steps <- seq(0, 1, length.out = count)
  rows <- data.frame(year = if (along == "rows") 1900 + 150 * steps else 1990)
  period <- if (along == "rows") 100 else 10^(1 + 2 * steps)
  estimation_risk(trend, return_level, period, rows, method = method, draws = 2000, seed = 1)
}
alone <- estimation_risk(trend, return_level, 100, data.frame(year = 2050))
check_agreement(confint(curve_of(100L, "profile"))[100L, ], confint(alone)[1L, ], 1e-8)
curves <- data.frame(
  method = c("profile", "delta", "normal", "bootstrap", "posterior", "profile"),
  along = c(rep("rows", 5L), "periods")
)
growth <- unlist(Map(curves$method, curves$along, f = function(method, along) {
  times <- time_in_turns(
    few = function() curve_of(100L, method, along),
    many = function() curve_of(1000L, method, along), rounds = 3L
  )
  times[["many"]] / times[["few"]]
}), use.names = FALSE)

memory <- function(code) {
  eval(bquote(peak_memory({
    set.seed(1)
    x <- rlnorm(1e7)
    .(substitute(code))
  })))
}
copies <- 1 + (c(
  memory(fit_pot(x, 1e-4)), memory(fit_severity(x, "lomax")), memory(fit_severity(x, "lognormal")),
  memory(fit_gev(x))
) - memory(fit_pot(x[1:100], 0))) / 80

rbind(
  one_fit,
  speed_row("10,000 refits of 100 excesses", our_refits, evd_refits, "evd::fpot", 60, rounds = 3L),
  speed_row("One profile interval", our_profile, evd_profile, "evd::profile", 20),
  result_row(
    paste0("A curve of 1,000 ", curves$along, ", ", curves$method), "times the time of 100",
    growth, "at most 12", growth <= 12
  ),
  result_row(
    paste("10 million losses,", c("peaks", "Lomax", "lognormal", "GEV")), "copies of the data",
    copies, "at most 3", copies <= 3
  )
)
