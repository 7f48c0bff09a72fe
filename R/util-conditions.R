# Messages are cli templates. Text from the user enters only as an interpolated value, never by
# pasting, so braces in it stay text.

abort_input <- function(message, kind = NULL, call = caller_env(), env = parent.frame()) {
  class <- c(sprintf("estrisk_error_%s", kind), "estrisk_error_input", "estrisk_error")
  cli::cli_abort(message, class = class, call = call, .envir = env)
}

abort_figure <- function(message, call, parent = NULL, env = parent.frame()) {
  class <- c("estrisk_error_figure", "estrisk_error")
  cli::cli_abort(message, class = class, call = call, parent = parent, .envir = env)
}

warn <- function(message, kind, env = parent.frame()) {
  class <- c(paste0("estrisk_warning_", kind), "estrisk_warning")
  if (!hush$on) cli::cli_warn(message, class = class, .envir = env)
}

hush <- list2env(list(on = FALSE), parent = emptyenv())

# Runs code without its warnings. The package's own are not even made, since each costs more than a
# fast fit does.
hushed <- function(code) {
  before <- hush$on
  hush$on <- TRUE
  on.exit(hush$on <- before)
  suppressWarnings(code)
}

inform_of_speed <- function(message, env = parent.frame()) {
  cli::cli_inform(message, class = c("estrisk_message_speed", "estrisk_message"), .envir = env)
}

# The same, once in a process for each `key`.
inform_once <- function(key, message, env = parent.frame()) {
  if (is.null(given_hints[[key]])) {
    given_hints[[key]] <- TRUE
    inform_of_speed(message, env)
  }
}

given_hints <- new.env(parent = emptyenv())

# "position 4", or "positions 4, 9, 10, 11, 12 and 3 more".
describe_places <- function(places, noun = "position", most = 5L) {
  hidden <- length(places) - most
  paste0(
    noun, if (length(places) > 1L) "s", " ", toString(utils::head(places, most)),
    if (hidden > 0L) paste(" and", format_count(hidden), "more")
  )
}

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1L && !is.object(x)) {
    if (is.character(x)) encodeString(x, quote = "\"") else format_plain(x, digits = 15L)
  } else {
    paste0("a <", class(x)[[1L]], "> of length ", length(x))
  }
}
