# Plotting the term structures of a credit model.

#' Plot the term structures of a credit model
#'
#' @param object A result of [credit_model()], with up to five firms.
#' @param type One or more of `"spread"`, `"cds"` (the continuous premium), `"default"` (its
#'   probability), `"loss"` (given default) and `"price"` (of the zero-coupon bond, over its face
#'   value). Each gets a panel.
#' @param horizon The longest maturity, in years.
#' @param labels The firms' names, for the legend.
#' @param ... Must be empty.
#' @return A ggplot. `plot()` takes the same arguments, draws it and returns it invisibly.
#' @examples
#' firms <- credit_model(100, 60, 80, 60, rate = 0.05, volatility = 0.25, gamma = c(0, 0.6, 1))
#' plot(firms, type = "spread", labels = paste("gamma", c(0, 0.6, 1)))
#' @rawNamespace S3method(ggplot2::autoplot, estrisk_credit)
autoplot.estrisk_credit <- function(object, type = c("spread", "cds", "default", "loss"),
                                    horizon = 10, labels = NULL, ...) {
  check_no_dots(...)
  if (!is.character(type) || length(type) == 0L) check_choice(type, names(credit_panels))
  for (name in type) check_choice(name, names(credit_panels), "type")
  check_positive(horizon, scalar = TRUE)
  labels <- firm_labels(object, labels)
  # Maturities crowd towards 0, where the curves turn fastest.
  maturity <- as.double(horizon) * seq(0.05, 1, length.out = 200L)^2
  curves <- do.call(rbind, lapply(unique(type), function(name) {
    data.frame(
      panel = factor(credit_panels[[name]]), firm = factor(labels, labels),
      maturity = rep(maturity, each = length(labels)),
      value = c(credit_curve(name, object, maturity))
    )
  }))
  ggplot2::ggplot(curves, ggplot2::aes(.data$maturity, .data$value)) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$firm, linetype = .data$firm),
      show.legend = length(labels) > 1L
    ) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::scale_colour_manual(values = unname(palette)) +
    ggplot2::scale_x_continuous(labels = amount_labels) +
    ggplot2::scale_y_continuous(labels = percent_labels) +
    ggplot2::labs(title = object$title, x = "Maturity in years", y = NULL) +
    plot_theme()
}

credit_panels <- c(
  spread = "Credit spread", cds = "CDS premium", default = "Default probability",
  loss = "Loss given default", price = "Price over face value"
)

credit_curve <- function(type, model, maturity) {
  switch(type,
    spread = credit_spread(model, maturity),
    cds = cds_premium(model, maturity),
    default = default_probability(model, maturity),
    loss = loss_given_default(model, maturity),
    price = bond_price(model, maturity) / model$parameters[, "face"]
  )
}

firm_labels <- function(model, labels, call = caller_env()) {
  firms <- nrow(model$parameters)
  check_limit(firms, length(palette), "The number of firms in a plot", call)
  defaulted <- which(firms_in_default(model))
  if (length(defaulted) > 0L) {
    abort_input(
      "A firm in default has no term structure: leave out {describe_places(defaulted, 'firm')}.",
      call = call
    )
  }
  labels <- labels %||% paste("Firm", seq_len(firms))
  if (!is_label_like(labels)) {
    abort_input("{.arg labels} must be text, but is {describe_value(labels)}.", call = call)
  }
  if (length(labels) != firms || anyNA(labels) || anyDuplicated(as.character(labels)) > 0L) {
    abort_input("{.arg labels} must give each firm a name of its own.", call = call)
  }
  as_label(labels)
}

is_label_like <- function(x) {
  if (is.list(x)) all(vapply(x, rlang::is_scalar_atomic, NA)) else is.atomic(x) && !is.complex(x)
}

#' @rawNamespace S3method(ggplot2::autoplot, estrisk_credit_fit)
autoplot.estrisk_credit_fit <- function(object, type = "quotes", ...) {
  if (!identical(type, "quotes")) {
    return(autoplot(as_model(object), type, ...))
  }
  check_no_dots(...)
  quotes <- object$data
  maturity <- max(quotes$maturity) * (1:200 / 200)^2
  line <- data.frame(maturity, premium = predict(object, maturity), lower = NA, upper = NA)
  # The first-order band of a weakly identified fit can dwarf the quotes.
  has_errors <- object$status == "regular" && !is.null(object$estimates$working$factor)
  if (has_errors) {
    curve <- weighted_curve(object, replace(quotes, c("maturity", "weights"), list(maturity, 1)))
    se <- sqrt(colSums(slopes_at(object$estimates$working, length(maturity), curve)^2))
    reach <- stats::qt(0.975, object$nobs - length(object$free)) * se
    line[c("lower", "upper")] <- line$premium + cbind(-reach, reach)
  }
  ggplot2::ggplot(line, ggplot2::aes(.data$maturity, .data$premium)) +
    utils::tail(band_layers(), 1L + has_errors) +
    ggplot2::geom_point(
      data = data.frame(maturity = quotes$maturity, premium = quotes$values),
      colour = palette[["orange"]]
    ) +
    ggplot2::scale_y_continuous(labels = function(premium) amount_labels(1e4 * premium)) +
    ggplot2::labs(
      title = "CDS quotes and the calibrated curve", x = "Maturity in years",
      y = "Premium in basis points a year",
      caption = paste("Points are quotes.", if (has_errors) "The band is the curve's 95% interval.")
    ) +
    plot_theme()
}
