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
#' @export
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
  if (!is.null(labels) && !is.atomic(labels) && !is.list(labels)) {
    abort_input("{.arg labels} must be text, but is {describe_value(labels)}.", call = call)
  }
  labels <- as.character(labels %||% paste("Firm", seq_len(firms)))
  if (length(labels) != firms || anyNA(labels) || anyDuplicated(labels) > 0L) {
    abort_input("{.arg labels} must give each firm a name of its own.", call = call)
  }
  labels
}
