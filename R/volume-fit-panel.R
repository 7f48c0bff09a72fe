# A panel of insurers, and its bands of premium.

# The checked panel: the `rows` with a positive premium, in order of company and year, so that no
# result depends on the order of the data, and the number `left_out`.
read_panel <- function(data, columns, call = caller_env()) {
  check_class(data, "data.frame", "a data frame", call = call)
  values <- Map(panel_column, columns, names(columns), MoreArgs = list(data, call))
  if (anyDuplicated(unlist(columns)) > 0L) {
    abort_input("{.arg {names(columns)}} must name four different columns.", call = call)
  }
  if (is.factor(values$company)) values$company <- as.character(values$company)
  if (is.character(values$company)) values$company <- enc2utf8(values$company)
  rows <- data.frame(
    row = seq_len(nrow(data)), label = rownames(data), company = values$company,
    year = panel_years(values$year, columns$year, call),
    premium = as.double(values$premium), loss = as.double(values$loss)
  )
  rows <- rows[order(rows$company, rows$year, method = "radix"), ]
  check_unique_rows(rows, call)
  rows <- rows[rows$premium > 0, ]
  if (nrow(rows) == 0L) abort_input("{.arg data} has no row with a positive premium.", "fit", call)
  rows$ratio <- rows$loss / rows$premium
  rownames(rows) <- NULL
  list(rows = rows, left_out = nrow(data) - nrow(rows))
}

panel_column <- function(name, arg, data, call) {
  values <- data_column(data, name, arg, "data", call)
  amount <- arg %in% c("loss", "premium")
  if (!is.atomic(values) || !is.null(dim(values)) || (amount && !is.numeric(values))) {
    wanted <- if (amount) "numbers" else "one value a row"
    abort_input(
      "Column {.val {name}} must hold {wanted}, but is {describe_value(values)}.",
      call = call
    )
  }
  unknown <- which(is.na(values) | is.infinite(values))
  if (length(unknown) > 0L) {
    abort_input(c(
      "Column {.val {name}} is missing or infinite at {describe_places(unknown, 'row')}.",
      i = "Fill in or drop those rows."
    ), call = call)
  }
  values
}

panel_years <- function(values, name, call) {
  years <- suppressWarnings(as.double(if (is.numeric(values)) values else as.character(values)))
  invalid <- which(!is.finite(years) | years != round(years))
  if (length(invalid) > 0L) {
    abort_input(
      "Column {.val {name}} must hold whole years, such as 1997, but does not at
      {describe_places(invalid, 'row')} ({as.character(values[invalid[1]])}).",
      call = call
    )
  }
  years
}

check_unique_rows <- function(rows, call) {
  last <- nrow(rows)
  repeated <- which(rows$company[-1L] == rows$company[-last] & diff(rows$year) == 0)
  if (length(repeated) > 0L) {
    first <- rows[repeated[[1L]], ]
    places <- rows$row[rows$company == first$company & rows$year == first$year]
    abort_input(c(
      "Company {.val {first$company}} has year {first$year} more than once, at
      {describe_places(places, 'row')}.",
      i = "Fit one line of business at a time, or add up such rows."
    ), call = call)
  }
}

# Positions in the sorted distinct values, in any locale.
group_index <- function(values) match(values, sort(unique(values), method = "radix"))

check_edges <- function(edges, arg = caller_arg(edges), call = caller_env()) {
  if (!is.numeric(edges) || length(edges) < 2L || anyNA(edges)) {
    abort_input(
      "{.arg {arg}} must hold two or more edges of bands, but is {describe_value(edges)}.",
      call = call
    )
  }
  valid <- edges >= 0 & c(TRUE, edges[-1L] > edges[-length(edges)])
  check_each(edges, valid, "increasing, from 0 or more", arg = arg, call = call)
  check_limit(length(edges), max_bands, "The number of edges", call)
}

max_bands <- 1000L

# An observed premium, so that the same rows lie on each side of it in any currency.
premium_quantile <- function(premium, level) sort(premium)[[quantile_rank(length(premium), level)]]

doubling_edges <- function(premium) {
  start <- premium_quantile(premium, 0.25)
  edges <- start * 2^(0:(ceiling(log2(max(premium) / start)) + 1))
  edges[seq_len(sum(edges <= max(premium)) + 1L)]
}

# What each company adds to each band, as matrices with one row a company: the number of rows, their
# premium, the sums of their loss ratios' deviations from the band's `centre` and of the squares,
# and 1 for its presence. Any resample of companies is a weighted sum of these.
band_sums <- function(rows, edges) {
  company <- group_index(rows$company)
  band <- factor(findInterval(rows$premium, edges), seq_len(length(edges) - 1L))
  centre <- as.vector(tapply(rows$ratio, band, mean, default = 0))
  deviation <- rows$ratio - centre[band]
  parts <- list(
    rows = rep(1, nrow(rows)), premium = rows$premium, first = deviation, second = deviation^2
  )
  sums <- lapply(parts, function(part) unname(tapply(part, list(company, band), sum, default = 0)))
  list(centre = centre, sums = c(sums, list(companies = sign(sums$rows))))
}

# The bands of the data sets whose `totals` are given, with one row a data set.
bands_from_totals <- function(totals, centre, settings) {
  count <- totals$rows
  ratio <- rep(centre, each = nrow(count)) + totals$first / count
  squares <- pmax(totals$second - totals$first^2 / count, 0)
  # Equal loss ratios leave rounding errors, whose logarithm would swamp the fit.
  squares[which(squares <= 1e-13 * totals$second + 1e-26 * count * ratio^2)] <- 0
  cv <- sqrt(squares / (count - 1)) / ratio
  enough <- count >= settings$min_rows & totals$companies >= settings$min_companies
  usable <- enough & is.finite(cv) & cv > 0
  list(premium = totals$premium / count, ratio = ratio, cv = cv, weight = usable + 0)
}

# One row for each band that holds any data.
band_table <- function(rows, edges, settings) {
  parts <- band_sums(rows, edges)
  totals <- lapply(parts$sums, function(part) t(colSums(part)))
  bands <- lapply(bands_from_totals(totals, parts$centre, settings), c)
  table <- data.frame(
    lower = edges[-length(edges)], upper = edges[-1L], rows = as.integer(totals$rows),
    companies = as.integer(totals$companies), premium = bands$premium,
    loss_ratio = bands$ratio, cv = ifelse(is.finite(bands$cv) & bands$ratio > 0, bands$cv, NA),
    used = bands$weight > 0
  )
  `rownames<-`(table[table$rows > 0L, ], NULL)
}

panel_of <- function(fit, call) {
  if (is.null(fit$data$rows)) {
    abort_input(c(
      "This result needs each company's losses, and the fit has only bands.",
      i = "Fit a panel with {.fn fit_volatility}."
    ), call = call)
  }
  fit$data$rows
}

large_books <- function(fit, call) {
  rows <- panel_of(fit, call)
  large <- rows[rows$premium >= fit$data$settings$large, ]
  if (nrow(large) < 2L) {
    abort_input(c(
      "This result needs at least 2 large books, but the panel has {nrow(large)}.",
      i = "Lower {.arg large} in {.fn fit_volatility}."
    ), "undefined", call)
  }
  large
}
