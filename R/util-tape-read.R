# Reading R code into a graph.

most_formula_calls <- 2000L
deepest_formula <- 200L

# Level by level, so that no formula can exhaust the stack.
check_formula_size <- function(formula, part, call) {
  level <- list(formula[[2L]])
  calls <- 0L
  for (depth in 0:deepest_formula) {
    level <- Filter(is.call, level)
    calls <- calls + length(level)
    check_limit(calls, most_formula_calls, paste0("The number of calls in `", part, "`"), call)
    if (length(level) == 0L) {
      return(invisible())
    }
    level <- do.call(c, lapply(level, function(code) as.list(code)[-1L]), quote = TRUE)
  }
  check_limit(depth + 1L, deepest_formula, paste0("The depth of the calls in `", part, "`"), call)
}

# Stops the reading. `what` names the thing that has no tape.
obstacle <- function(what) stop(errorCondition(what, what = what, class = "estrisk_obstacle"))

# The node of some code. `scope` holds the node of each variable, or the obstacle that it is. `home`
# is the environment of a user's formula, and is NULL for the code of the package's own rules.
read_code <- function(graph, code, scope, home = NULL) {
  if (is.symbol(code) && exists(as.character(code), scope, inherits = FALSE)) {
    return(read_variable(code, scope))
  }
  if (is_constant_code(code, scope, home)) {
    return(read_constant(graph, code, home %||% baseenv()))
  }
  name <- function_name(code[[1L]], home)
  reader <- special_readers[[name]]
  if (!is.null(reader)) {
    return(reader(graph, code, scope, home))
  }
  if (name %in% names(tape_functions)) {
    return(read_function(graph, name, code, scope, home))
  }
  from <- integer()
  for (i in seq_along(code)[-1L]) from[[i - 1L]] <- read_code(graph, code[[i]], scope, home)
  operation_node(graph, name, from, names(code))
}

read_variable <- function(code, scope) {
  found <- get(as.character(code), scope)
  if (is.character(found)) obstacle(found) else found
}

# R itself evaluates the parts of a user's formula that use no variable.
is_constant_code <- function(code, scope, home) {
  !is.call(code) || (!is.null(home) && !any(all.names(code) %in% c("<-", "=", names(scope))))
}

read_constant <- function(graph, code, home) {
  value <- tryCatch(suppressWarnings(eval(code, home)), error = function(error) NULL)
  if (!is_plain_numbers(value) || length(value) != 1L) {
    obstacle(paste0("`", deparse(code)[[1L]], "`, which is neither one number nor a column"))
  }
  constant_node(graph, value)
}

is_plain_numbers <- function(x) {
  (is.numeric(x) || is.logical(x)) && all(oldClass(x) %in% c("ts", "AsIs")) && NCOL(x) == 1L
}

# A user's function may have the name of one of R's.
function_name <- function(head, home) {
  qualified <- rlang::is_call(head, "::") && as.character(head[[2L]]) %in% c("base", "stats")
  name <- deparse(if (qualified) head[[3L]] else head, backtick = FALSE)[[1L]]
  if (!is.null(home)) {
    own <- get0(name, asNamespace("stats"), "function")
    known <- name %in% c(names(special_readers), names(tape_functions), names(tape_operations))
    if (
      !known ||
        startsWith(name, ".") ||
        !(qualified || identical(get0(name, home, "function"), own))
    ) {
      obstacle(paste0(if (known) "your own ", "`", name, "()`"))
    }
  }
  name
}

# R's functions that are one operation, by their number of arguments.
tape_operations <- c(
  list(
    "(" = "", "+" = c("", "add"), "-" = c("negate", "subtract"), "*" = c(NA, "multiply"),
    "/" = c(NA, "divide"), "^" = c(NA, "power"), "<" = c(NA, "less"), "<=" = c(NA, "less_equal"),
    "==" = c(NA, "equal"), is.na = "is_missing", .gate = c(NA, "gate"),
    .log_rise = c(NA, "log_rise"), .choose = c(NA, NA, "choose")
  ),
  as.list(rlang::set_names(c(
    "exp", "log1p", "expm1", "sqrt", "abs", "floor", "lgamma", "sin", "cos", "tan", "atan"
  ))),
  as.list(c(
    .log = "log", .pnorm = "pnorm", .log_pnorm = "log_pnorm", .qnorm = "qnorm", .plogis = "plogis",
    .log_plogis = "log_plogis"
  ))
)

operation_node <- function(graph, name, from, labels) {
  # Only a derivative may call these two, since they have none of their own.
  operation <- c(tape_operations, digamma = "digamma", trigamma = "trigamma")[[name]][length(from)]
  if (!isTRUE(!is.na(operation)) || any(nzchar(labels) & labels != "x")) {
    obstacle(paste0("`", name, "()` with these arguments"))
  }
  switch(match(operation, c("", "power"), 3L),
    from,
    power_node(graph, from[[1L]], from[[2L]]),
    node(graph, operation, from)
  )
}

# One of `tape_functions`. Its arguments are matched as R's function would match them.
read_function <- function(graph, name, code, scope, home) {
  rule <- tape_functions[[name]]
  defaults <- if (is.function(rule)) {
    formals(rule)
  } else {
    formals(args(get(name, asNamespace("stats"))))
  }
  if (is.function(rule)) rule <- body(rule)
  given <- tryCatch(
    as.list(match.call(rlang::new_function(defaults, NULL), code))[-1L],
    error = function(error) list(wrong = 0)
  )
  defaults <- defaults[!vapply(defaults, rlang::is_missing, NA)]
  if (!all(names(given) %in% all.vars(c(as.expression(rule), defaults)))) {
    obstacle(paste0("`", name, "()` with these arguments"))
  }
  inner <- new.env(parent = emptyenv())
  for (label in names(given)) inner[[label]] <- read_code(graph, given[[label]], scope, home)
  for (label in setdiff(intersect(names(defaults), all.vars(rule)), names(given))) {
    inner[[label]] <- read_code(graph, defaults[[label]], inner)
  }
  read_code(graph, rule, inner)
}

read_if <- function(graph, code, scope, home) {
  test <- read_code(graph, code[[2L]], scope, home)
  if (length(code) < 4L) obstacle("`if` without `else`")
  if (is_constant_node(graph, test) && !is.na(graph$number[[test]])) {
    return(read_code(graph, code[[if (graph$number[[test]] != 0) 3L else 4L]], scope, home))
  }
  if (any(c("<-", "=") %in% all.names(code))) obstacle("an assignment inside `if`")
  yes <- read_code(graph, code[[3L]], scope, home)
  node(graph, "choose", test, yes, read_code(graph, code[[4L]], scope, home))
}

# R's ifelse() gives as many values as its test has.
read_ifelse <- function(graph, code, scope, home) {
  matched <- tryCatch(match.call(ifelse, code), error = function(error) NULL)
  if (length(matched) != 4L) obstacle("`ifelse()` with these arguments")
  from <- integer()
  for (i in 1:3) from[[i]] <- read_code(graph, matched[[i + 1L]], scope, home)
  if (!is.null(home) && !graph$by_row[[from[[1L]]]] && any(graph$by_row[from])) {
    obstacle("`ifelse()` with a test that does not use the data")
  }
  node(graph, "choose", from)
}

read_block <- function(graph, code, scope, home) {
  last <- constant_node(graph, NaN)
  for (i in seq_along(code)[-1L]) last <- read_code(graph, code[[i]], scope, home)
  last
}

read_assignment <- function(graph, code, scope, home) {
  if (!is.symbol(code[[2L]])) obstacle("an assignment to a part of a vector")
  assign(as.character(code[[2L]]), read_code(graph, code[[3L]], scope, home), scope)
}

# pmin() or pmax() of any number of arguments.
read_extreme <- function(graph, code, scope, home) {
  lowest <- function_name(code[[1L]], NULL) == "pmin"
  if ("na.rm" %in% names(code) || length(code) < 2L) obstacle("`pmin()` or `pmax()` with `na.rm`")
  found <- read_code(graph, code[[2L]], scope, home)
  for (i in seq_along(code)[-(1:2)]) {
    pair <- c(found, read_code(graph, code[[i]], scope, home))
    found <- node(graph, "choose", node(graph, "less", pair), if (lowest) pair else pair[2:1])
  }
  found
}

special_readers <- list(
  "if" = read_if, ifelse = read_ifelse, "{" = read_block, "<-" = read_assignment,
  "=" = read_assignment, pmin = read_extreme, pmax = read_extreme,
  .given = function(graph, code, scope, home) {
    constant_node(graph, exists(as.character(code[[2L]]), scope, inherits = FALSE))
  },
  .lacks = function(graph, code, scope, home) obstacle(code[[2L]])
)
