# The seeded numbers and the plots that a release gave, which tools/pins.R stores as a fixture.

quiet_or_null <- function(code) {
  tryCatch(suppressWarnings(code, classes = "estrisk_warning"), estrisk_error = function(e) NULL)
}

numbers_in <- function(x) {
  if (is.list(x)) {
    unlist(lapply(unclass(x), numbers_in), use.names = FALSE)
  } else if (is.numeric(x)) {
    as.double(x)
  }
}

# What the calibrated capital of a case needs beside its fit.
capital_arguments <- function(case) {
  if (inherits(case$fit, c("estrisk_vasicek", "estrisk_mortality"))) case$arguments
}

seeded_results <- function(case) {
  methods <- stats::setNames(nm = case$fit$methods)
  risks <- lapply(c(list(default = NULL), methods), function(method) {
    risk <- risk_of_case(case, method)
    list(as.data.frame(risk), risk$values)
  })
  capital <- function(f, ...) {
    arguments <- c(list(case$fit), capital_arguments(case), list(level = 0.9, seed = 1, ...))
    quiet_or_null(as.data.frame(do.call(f, arguments)))
  }
  others <- list(
    coef = list(coef(case$fit), vcov(case$fit)),
    simulate = utils::head(numbers_in(quiet_or_null(simulate(case$fit, 2, seed = 1))), 50L),
    goodness = quiet_or_null(goodness_of_fit(case$fit, draws = 20, seed = 1)),
    capital = capital("calibrated_capital", draws = 100, paths = 4),
    failure = capital("failure_probability", paths = 20)
  )
  Filter(length, lapply(c(risks, others), numbers_in))
}

# Each layer's geom, with the count and the mean size of its positions. A layer that computes its
# positions, such as a histogram, is known by its own data, which no version of ggplot2 changes.
plot_outline <- function(plot) {
  # The band of a quantile plot is newer than the pins, and has a test of its own.
  plot$layers <- Filter(function(layer) !identical(names(layer$data)[1L], "rank"), plot$layers)
  drawn <- suppressWarnings(ggplot2::ggplot_build(plot))$data
  outlines <- Map(plot$layers, drawn, f = function(layer, data) {
    places <- c("x", "y", "xmin", "xmax", "ymin", "ymax", "xintercept", "yintercept", "slope")
    data <- if (inherits(layer$stat, "StatIdentity")) {
      data[intersect(places, names(data))]
    } else if (is.data.frame(layer$data)) {
      layer$data
    } else {
      plot$data
    }
    numbers <- as.double(numbers_in(lapply(data, unclass)))
    c(nrow(data), mean(abs(numbers[is.finite(numbers)])))
  })
  stats::setNames(outlines, vapply(plot$layers, function(layer) class(layer$geom)[[1L]], ""))
}

# The default plot, and that of each `type`.
plots_of <- function(x) {
  method <- dispatched("autoplot", x)
  types <- if (is.call(formals(method)[["type"]])) eval(formals(method)[["type"]])[-1L]
  plots <- c(
    list(default = quiet_or_null(autoplot(x))),
    lapply(stats::setNames(nm = types), function(type) quiet_or_null(autoplot(x, type = type)))
  )
  lapply(Filter(Negate(is.null), plots), plot_outline)
}

# Plots are made from the saved objects, so that they are pinned apart from the fitting.
plotted_objects <- function(saved) {
  objects <- c(saved$fits, risk = saved$risks[c("vasicek", "pot", "hmm")], other = saved$others)
  Filter(function(x) !identical(dispatched("autoplot", x), dispatched("autoplot", 1)), objects)
}
