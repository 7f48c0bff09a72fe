# The steps between the dates of a series, in years.

days_in_year <- 365.25
trading_days_in_year <- 252

# The step of sorted times that must be evenly spaced.
time_step <- function(time, arg, call) {
  spacing <- spacing_of(time, arg, call)
  if (!all(spacing$regular)) {
    odd <- which(!spacing$regular)
    spans <- paste(format(time[odd]), "to", format(time[odd + 1L]))
    abort_input(c(
      "The dates of {.arg {arg}} are uneven: see the {describe_places(spans, 'step')}.",
      i = "Fit an evenly spaced stretch. To treat all steps as equal, pass the values alone,
        with {.arg dt}."
    ), call = call)
  }
  spacing$dt
}

# The usual step `dt` of sorted times, each of the `steps` as a multiple of it, and which of them
# are `regular`: near enough to count as one. `unit` is the usual gap, if that is known.
spacing_of <- function(time, arg, call, unit = NULL) {
  if (length(time) < 2L) {
    return(NULL)
  }
  gaps <- diff(as.double(time))
  if (any(gaps == 0)) {
    repeated <- format(unique(time[which(gaps == 0)]))
    abort_input("{.arg {arg}} repeats the {describe_places(repeated, 'date')}.", call = call)
  }
  usual <- unit %||% sort(gaps)[[ceiling(length(gaps) / 2)]]
  if (is.numeric(time)) {
    steps <- whole_steps(gaps, usual, 0.02 * usual)
    return(list(dt = sum(gaps) / sum(steps), steps = steps, regular = abs(gaps / usual - 1) < 1e-6))
  }
  month_spacing(gaps, usual) %||% trading_spacing(time, gaps, usual) %||% day_spacing(gaps, usual)
}

# Gaps as multiples of `unit`. If most are within `slack` of a whole number, those count as whole.
whole_steps <- function(gaps, unit, slack) {
  steps <- gaps / unit
  whole <- pmax(round(steps), 1)
  near <- abs(gaps - whole * unit) <= slack
  if (mean(near) >= 0.8) ifelse(near, whole, steps) else steps
}

# Months count as equal.
month_spacing <- function(gaps, usual) {
  months <- round(usual / (days_in_year / 12))
  unit <- months * days_in_year / 12
  weekly <- usual %% 7 == 0 && all(gaps %% usual == 0)
  if (usual >= 27 && !weekly && abs(usual - unit) <= 4) {
    list(dt = months / 12, steps = whole_steps(gaps, unit, 7), regular = abs(gaps - unit) <= 7)
  }
}

# So do trading days, over weekends and short holidays. A longer break counts its weekdays. So does
# every break if more weekdays are absent than holidays could explain, and a year then has them all.
trading_spacing <- function(dates, gaps, usual) {
  weekday <- function(days) as.double(days) %% 7 + 1
  counts <- tabulate(weekday(dates), 7L)
  open <- order(-counts)[1:5]
  rare <- max(counts[-open]) < min(counts[open]) / 3
  if (usual != 1 || !rare) {
    return(NULL)
  }
  days <- as.double(dates) - as.double(dates[[1L]])
  elapsed <- cumsum(weekday(as.double(dates[[1L]]) + 0:max(days)) %in% open)[days + 1]
  weekdays <- pmax(diff(elapsed), 1)
  short <- gaps <= 7
  if (sum(weekdays[short] - 1) > 5 + 0.1 * sum(short)) {
    steps <- weekdays * trading_days_in_year / (days_in_year * 5 / 7)
  } else {
    steps <- ifelse(short, 1, weekdays)
  }
  list(dt = 1 / trading_days_in_year, steps = steps, regular = short)
}

# And so do weeks that a holiday has shifted.
day_spacing <- function(gaps, usual) {
  regular <- abs(gaps - usual) <= if (usual >= 7) 3 else 0
  shifted <- all(regular) || usual >= 7 && mean(gaps %% usual == 0) >= 0.8
  steps <- if (shifted) whole_steps(gaps, usual, 3 * (usual >= 7)) else gaps / usual
  list(dt = usual / days_in_year, steps = steps, regular = regular)
}

# The step to use. One that the user gave must roughly agree with the dates.
resolve_step <- function(series, dt, given, call = caller_env()) {
  check_positive(dt, scalar = TRUE, call = call)
  if (given && !is.null(series$dt) && abs(dt / series$dt - 1) > 0.05) {
    problem <- c(
      "{.arg dt} is {signif(dt, 4)}, but the dates are {signif(series$dt, 4)} years apart.",
      i = "Leave {.arg dt} out, or pass the values without their dates."
    )
    # Names may only look like dates, so they yield to what the user says.
    if (isTRUE(series$labelled)) warn(problem, "guess") else abort_input(problem, call = call)
  }
  if (given) as.double(dt) else series$dt %||% dt
}

describe_step <- function(dt) {
  named <- c(month = 1 / 12, quarter = 1 / 4, year = 1, "trading day" = 1 / trading_days_in_year)
  named <- c(named, day = 1 / days_in_year, week = 7 / days_in_year)
  known <- names(which(abs(dt / named - 1) < 1e-9))
  if (length(known) == 1L) paste("one a", known) else paste(as_label(signif(dt, 4L)), "years apart")
}

count_steps <- function(horizon, dt, call = caller_env()) {
  check_positive(horizon, scalar = TRUE, call = call)
  steps <- round(horizon / dt)
  if (isTRUE(abs(horizon / dt - steps) > 1e-9 * steps)) {
    abort_input(c(
      "{.arg horizon} must be a whole number of steps, but is {signif(horizon / dt)} of them.",
      i = "Change {.arg horizon} or {.arg dt}."
    ), call = call)
  }
  steps
}
