# What a column of numbers holds, and in which unit: from its heading, the file's titles and name,
# and the numbers themselves.
#
# `source` holds the column's `name`, `values` and `dates`, the `titles` of its file, all the file's
# `headings`, and whether its cells had a per cent sign (`signed`) or a currency (`money`).

# The first pattern that a heading holds decides.
kind_words <- c(
  returns = "p.?&.?l|pnl|profit.?(and|&).?loss",
  losses = "loss|claim|damage|schaden|sinistr|indemn|severity",
  prices = "exchange.?rate|(referenz|wechsel|devisen)kurs|(^|[^a-z])fx|^dex[a-z]{4}$|return.?index",
  returns = "^mkt|^(smb|hml|mom)$|(?<!ex)change(?!s)|chg|performance",
  returns = "return|(^|[^a-z])(log)?rets?($|[^a-z])|rtn$|rtrn$|^[ve]wret",
  rates = "yield|interest|libor|euribor|treasury|bill(?!io|ed|ing)|zins|umlaufs?rendite|taux",
  rates = "(^|[^a-z])rates?($|[^a-z])",
  prices = "close|price|(^|[^a-z])(nav|last|index|kurs|cours)($|[^a-z])|^(sp500|djia|nasdaq)",
  losses = "paid|amount|cost|incurred|payment|size"
)

# The series of FRED, the Federal Reserve's H.15 and Yahoo, which are all in per cent, with their
# terms in years. NA is the number in the name.
known_rates <- data.frame(
  pattern = c(
    "^[dw]?gs(\\d+)mo?$|^[dw]?tb(\\d+)(?:ms)?$|^riflgfcm(\\d+)|^usd(\\d+)mtd",
    "^(?:[dw]?gs|dfii|[dm]swp|mortgage|hqmcb)(\\d+)(?:us|yr)?$|^riflgfcy(\\d+)|^dtb(\\d+)yr$",
    "^(?:dff|fedfunds|effr|sofr|eonia|estr|iudsoia|irstci01.*|rifspff.*|dtb4wk)$",
    "^ir3tib01|^\\^?irx$", "^\\^?fvx$", "^irltlt01|^\\^?tnx$", "^d?(?:aaa|baa)$|^\\^?tyx$"
  ),
  years = c(NA, NA, 0, 0.25, 5, 10, 30), unit = c(1 / 12, 1, rep(NA, 5L))
)

known_rate_term <- function(name) {
  row <- Position(function(pattern) grepl(pattern, name, perl = TRUE), known_rates$pattern)
  number <- as.double(c(regmatches(name, regexpr("\\d+", name)), NA)[[1L]])
  known_rates$years[row] %|% (number * known_rates$unit[row])
}

# The term in years of a rate that is named like DGS10, "10 Yr", "3-month" or y10, or NA.
rate_term <- function(text) {
  text <- lower_case(text)
  numbers <- c(three = "3", six = "6", one = "1", two = "2", five = "5", ten = "10", thirty = "30")
  for (word in names(numbers)) {
    text <- gsub(paste0("\\b", word, "(?=[-_ ])"), numbers[[word]], text, perl = TRUE)
  }
  units <- c("y|yr|year|jahre?|ans" = 1, "m|mo|mth|month|monate?" = 1 / 12, "w|wk|week" = 1 / 52)
  terms <- vapply(names(units), function(unit) {
    form <- sprintf(
      "(?<![\\d.])(\\d\\d?(?:\\.\\d+)?)[-_ ]?(?:%1$s)(?![a-z\\d])|^(?:%1$s)_?(\\d\\d?)$", unit
    )
    found <- regmatches(text, regexec(form, text, perl = TRUE))[[1L]]
    units[[unit]] * as.double(c(Filter(nzchar, found[-1L]), NA)[[1L]])
  }, 1)
  named <- c(
    if (matches(text, "overnight|short.?(term|rate)")) 0, if (matches(text, "long.?term")) 10
  )
  c(stats::na.omit(c(known_rate_term(text), terms, named)), NA)[[1L]]
}

kind_of_words <- function(text) {
  named <- Position(function(pattern) any(matches(text, pattern)), kind_words)
  names(kind_words)[named]
}

is_persistent <- function(values) {
  ranks <- rank(values) - (length(values) + 1) / 2
  sum(ranks[-1L] * ranks[-length(ranks)]) > 0.8 * sum(ranks[-1L]^2)
}

new_guess <- function(kind, reason, clear = FALSE) list(kind = kind, reason = reason, clear = clear)

# Returns the `kind`, the `reason` for it, and whether it is `clear`.
guess_kind <- function(source) {
  values <- source$values
  shape <- list(
    dated = !is.null(source$dates),
    series = !is.null(source$dates) && anyDuplicated(source$dates) == 0L,
    persistent = is_persistent(values), small = max(abs(values)) <= 30,
    negative = mean(values < 0), positive = min(values) > 0
  )
  headed <- kind_of_heading(source$name, shape$persistent && shape$small)
  if (suits(headed, shape)) {
    return(guess_from_heading(headed, source, shape))
  }
  seen <- if (shape$persistent) guess_levels(source, shape) else guess_draws(source, shape)
  titled <- if (names_known_rate(source$titles)) "rates" else kind_of_words(source$titles)
  if (suits(titled, shape) && shape$persistent == titled %in% c("rates", "prices")) {
    agreed <- is.na(headed) & titled == seen$kind
    return(new_guess(titled, "the file's name or titles say so", agreed))
  }
  replace(seen, "clear", seen$clear && is.na(headed))
}

names_known_rate <- function(text) any(!is.na(vapply(text, known_rate_term, 1)))

kind_of_heading <- function(name, like_rates) {
  kind <- if (names_known_rate(name)) "rates" else kind_of_words(name)
  if (is.na(kind) && like_rates && !is.na(rate_term(name))) "rates" else kind
}

guess_from_heading <- function(kind, source, shape) {
  if (kind == "prices" && shape$small && matches(source$name, "price|close|last")) {
    return(price_or_yield(source))
  }
  if (source$name == "rate" && is_like_exchange_rate(source)) {
    return(new_guess("rates", "its heading says so, though it could be an exchange rate"))
  }
  other_rate <- matches(source$name, "unemploy|inflation|growth|birth|death|mortal|crime|tax|lapse")
  odd_returns <- kind == "returns" & (shape$persistent | shape$negative == 0)
  new_guess(kind, "its heading says so", !other_rate && !odd_returns)
}

# Over years, an interest rate of about 1% moves by far more than a factor of two.
is_like_exchange_rate <- function(source) {
  ends <- range(source$values)
  named <- any(matches(source$titles, "exchange|(^|[^a-z])fx|currenc"))
  named || ends[[1L]] > 0.3 && ends[[2L]] < min(3, 2.2 * ends[[1L]])
}

# Whether the numbers could be of that kind.
suits <- function(kind, shape) {
  !is.na(kind) && switch(kind,
    rates = shape$persistent | shape$series & shape$small,
    prices = (shape$dated | shape$persistent) & shape$positive,
    returns = shape$negative > 0 | !shape$persistent,
    losses = shape$negative < 0.8
  )
}

# Some sites give a bond's yield under the heading "Price". A share would have a volume.
price_or_yield <- function(source) {
  named <- any(matches(source$titles, "yield")) || names_known_rate(source$titles)
  traded <- source$money || any(matches(source$headings, "^vol|adj"))
  if (named || min(source$values) <= 0) {
    reason <- "it is headed like a price, but the file's name or its values suggest a yield"
    return(new_guess("rates", reason))
  }
  low <- if (!traded) ", though it is as low as a yield"
  new_guess("prices", paste0("its heading says so", low), traded)
}

# For values of which each is close to the one before.
guess_levels <- function(source, shape) {
  values <- source$values
  if (!shape$series && (!is.unsorted(values) || !is.unsorted(rev(values)) || !shape$positive)) {
    return(guess_draws(source, shape))
  }
  low <- all(
    shape$series, stats::median(values) <= 10, !source$money, !is_among(source$name, currencies)
  )
  if (any(low, source$signed, !shape$positive)) {
    new_guess("rates", "each value is close to the one before, and they are low")
  } else {
    new_guess("prices", "each value is close to the one before, and they are unlike rates")
  }
}

# Only a list of widely spread, positive amounts with no other numbers is clearly one of losses.
guess_draws <- function(source, shape) {
  if (shape$negative >= 0.8) {
    return(new_guess("returns", "nearly all values are negative, as losses are in a ledger"))
  }
  if (shape$negative > 0.1) {
    return(new_guess("returns", "the values have both signs"))
  }
  skewed <- mean(source$values) > 1.2 * stats::median(source$values)
  clear <- all(skewed, shape$negative == 0, !source$signed, length(source$headings) == 1L)
  new_guess("losses", "the values are mostly positive and do not follow one another", clear)
}

# What the file says of a column's unit: 1 for decimals, 100 for per cent, 1e4 for basis points.
stated_unit <- function(source) {
  words <- c(
    "1e4" = "basis.?points|(^|[^a-z])bps?($|[^a-z])", "100" = "%|per.?cent|pct|prozent|pour.?cent",
    "1" = "decimal($|[^s])|fraction"
  )
  said <- function(text) as.double(names(Filter(function(word) any(matches(text, word)), words)))
  official <- !is.na(known_rate_term(source$name)) || "observation_date" %in% source$headings
  c(if (source$signed) 1, said(source$name), if (official) 100, said(source$titles), NA)[[1L]]
}

# The number of decimal places that the values use, up to six.
places_used <- function(values) {
  Find(function(places) all(abs(values - round(values, places)) < 1e-9), 0:5) %||% 6L
}

# Each returns the `unit`, the `reason` for it, and whether it is `clear`.

guess_rate_unit <- function(source) {
  values <- source$values
  stated <- stated_unit(source)
  # A workbook shows 5% and stores 0.05.
  stored <- identical(stated, 100) && !looks_like_percentages(values) && places_used(values) > 3L &&
    is.na(known_rate_term(source$name))
  belied <- identical(stated, 1) && !source$signed && looks_like_percentages(values)
  if (!is.na(stated)) {
    list(unit = stated, clear = !stored && !belied, reason = "the file says so")
  } else if (looks_like_percentages(values)) {
    list(unit = 100, clear = stats::median(abs(values)) < 30, reason = "of their size")
  } else if (places_used(values) <= 2L) {
    list(unit = 100, clear = FALSE, reason = "they are small, but have only two decimal places")
  } else {
    usual <- stats::median(abs(values)) >= 0.005 && places_used(values) > 3L
    list(unit = 1, clear = usual, reason = "they are all small")
  }
}

guess_return_unit <- function(source) {
  spread <- stats::sd(source$values)
  stated <- stated_unit(source)
  if (!is.na(stated)) {
    list(unit = stated, clear = stated == 1 || spread > 0.1, reason = "the file says so")
  } else if (source$money || spread > 30 || matches(source$name, kind_words[[1L]])) {
    list(unit = NA_real_, clear = TRUE, reason = "of their heading or size")
  } else if (spread > 0.3 || min(source$values) < -1) {
    list(unit = 100, clear = spread > 0.5 && spread < 15, reason = "of their size")
  } else {
    list(unit = 1, clear = spread < 0.1, reason = "of their size")
  }
}
