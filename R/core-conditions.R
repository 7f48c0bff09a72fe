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
  rlang::warn(format_warning(message, env), class = class)
}

# Laying a message out takes far longer than most fits, and a simulation study raises the same few
# again and again. So the layouts of recent texts are kept.
warning_layouts <- new.env(parent = emptyenv())

format_warning <- function(message, env) {
  values <- template_values(message, env)
  if (is.null(values)) {
    return(cli::format_warning(message, .envir = env))
  }
  settings <- .Options[startsWith(names(.Options), "cli.")]
  key <- rlang::hash(list(
    message, values, settings, getOption("OutDec"), cli::console_width(), cli::num_ansi_colors(),
    cli::is_utf8_output()
  ))
  if (is.null(warning_layouts[[key]])) {
    if (length(warning_layouts) >= 100L) rm(list = names(warning_layouts), envir = warning_layouts)
    warning_layouts[[key]] <- cli::format_warning(message, .envir = env)
  }
  warning_layouts[[key]]
}

# The values that a template interpolates, or NULL if it has braces other than those of plain code,
# markup and plurals.
template_values <- function(message, env) {
  code <- "\\{[^{}.?][^{}]*\\}"
  if (any(grepl("{", gsub("\\{[.?][^{}]*\\}", "", gsub(code, "", message)), fixed = TRUE))) {
    return(NULL)
  }
  lapply(unlist(regmatches(message, gregexpr(code, message))), function(x) eval(str2lang(x), env))
}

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
    if (is.character(x)) encodeString(x, quote = "\"") else format(x, digits = 15L)
  } else {
    paste0("a <", class(x)[[1L]], "> of length ", length(x))
  }
}
