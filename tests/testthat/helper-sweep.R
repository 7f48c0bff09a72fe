# The sweep of bad input. Each file in sweep/ holds assignments, and valid calls whose arguments are
# spoilt one at a time. A spoilt call must end in a classed error, or in an answer that prints and
# has no new missing value without a classed warning. It must refuse the kinds in `senseless`,
# unless it is wrapped as allowing(call, argument = kinds), which also excuses missing values.

senseless <- list(
  na = NA, na_real = NA_real_, nan = NaN, empty = numeric(), text = "<b>{x}", list = list(list()),
  `function` = identity, complex = 1i, factor = factor("7"), environment = emptyenv()
)
extreme <- list(
  null = NULL, infinite = Inf, minus_infinite = -Inf, negative = -1, zero = 0, tiny = 1e-300,
  large = 5e9, huge = 1e308, fraction = 2.5, flag = TRUE, matrix = diag(0.5, 2L)
)
one_element <- c(one_na = NA, one_nan = NaN, one_inf = Inf, one_negative = -1, one_huge = 1e308)
factors <- c(all_negative = -1, all_zero = 0, all_tiny = 1e-300, all_huge = 1e300)

# `change` applied to a numeric vector, or to a numeric part of a list or data frame.
spoil_numbers <- function(value, change) {
  if (is.numeric(value)) {
    return(change(value))
  }
  parts <- which(vapply(value, is.numeric, NA))
  part <- parts[[sample.int(length(parts), 1L)]]
  value[[part]] <- change(value[[part]])
  value
}

# The spoilt forms of a valid value, by kind.
spoilt_values <- function(value) {
  is_container <- is.data.frame(value) || (is.list(value) && !is.object(value))
  has_numbers <- if (is_container) any(vapply(value, is.numeric, NA)) else is.numeric(value)
  inner <- if (has_numbers && (is_container || length(value) > 1L)) {
    c(
      lapply(one_element, function(bad) {
        spoil_numbers(value, function(x) replace(x, sample.int(length(x), 1L), bad))
      }),
      lapply(factors, function(factor) spoil_numbers(value, function(x) x * factor)),
      list(no_rows = utils::head(value, 0L), one_row = utils::head(value, 1L))
    )
  }
  twice <- if (is.atomic(value) && length(value) == 1L) list(twice = rep(value, 2L))
  c(senseless, extreme, inner, twice)
}

# The function that does the work, and so names the arguments.
dispatched <- function(name, first) {
  methods <- lapply(c(class(first), "default"), function(class) {
    utils::getS3method(name, class, optional = TRUE, envir = asNamespace("estrisk"))
  })
  Find(Negate(is.null), methods) %||% get(name, asNamespace("estrisk"))
}

read_sweep <- function(path) {
  scope <- new.env(parent = environment(read_sweep))
  cases <- lapply(parse(path, keep.source = FALSE, encoding = "UTF-8"), function(call) {
    if (rlang::is_call(call, "<-")) {
      eval(call, scope)
      return(NULL)
    }
    allowed <- if (rlang::is_call(call, "allowing")) lapply(call[-(1:2)], eval)
    if (!is.null(allowed)) call <- call[[2L]]
    name <- as.character(call[[1L]])
    given <- lapply(call[-1L], eval, scope)
    worker <- dispatched(name, if (length(given) > 0L) given[[1L]])
    given <- as.list(match.call(worker, as.call(c(call[[1L]], given))))[-1L]
    # Spoiling a generic's own first argument would test R's default method.
    others <- if (!name %in% getNamespaceExports("estrisk") || name %in% reexported) 1L
    arguments <- setdiff(union(names(formals(worker)), names(given)), c("...", ""))
    list(
      name = name, label = rlang::expr_deparse(call, width = 500L), given = given,
      arguments = setdiff(arguments, arguments[others]), allowed = allowed
    )
  })
  Filter(Negate(is.null), cases)
}

reexported <- c("augment", "autoplot", "glance", "tidy")

# Which of NA and NaN a result shows: in its cells, or in print if it is any other object.
gaps_in <- function(x) {
  if (inherits(x, "ggplot")) {
    character()
  } else if (is.object(x) && is.list(x) && !is.data.frame(x)) {
    intersect(c("NA", "NaN"), unlist(strsplit(utils::capture.output(x), "\\W+")))
  } else if (is.list(x)) {
    unlist(lapply(x, gaps_in))
  } else {
    c("NA"[anyNA(x)], "NaN"[is.double(x) && any(is.nan(x))])
  }
}

show_value <- function(value) {
  if (inherits(value, "ggplot")) {
    ggplot2::ggplot_build(value)
  } else {
    print(if (is.data.frame(value) || is.atomic(value)) utils::head(value) else value)
  }
}

# What became of a call: `refused`, or its `value` and whether it `warned`, or a `fault`.
outcome_of <- function(name, arguments) {
  # A guard against a hang, far above what any call needs.
  setTimeLimit(elapsed = 120, transient = TRUE)
  on.exit(setTimeLimit())
  warned <- FALSE
  scope <- list2env(stats::setNames(arguments, sprintf("a%d", seq_along(arguments))))
  symbols <- stats::setNames(rlang::syms(sprintf("a%d", seq_along(arguments))), names(arguments))
  tryCatch(
    withCallingHandlers(
      {
        call <- rlang::call2(name, !!!symbols)
        utils::capture.output(invisible(show_value(value <- suppressMessages(eval(call, scope)))))
        list(value = value, warned = warned)
      },
      estrisk_warning = function(warning) {
        warned <<- TRUE
        invokeRestart("muffleWarning")
      }
    ),
    estrisk_error = function(error) list(refused = error),
    error = function(error) list(fault = paste("raw error:", conditionMessage(error))),
    warning = function(warning) list(fault = paste("raw warning:", conditionMessage(warning))),
    interrupt = function(condition) list(fault = "a hang")
  )
}

fault_of <- function(outcome, kind, allowed, valid) {
  if (!is.null(outcome$fault) || !is.null(outcome$refused) || kind %in% allowed) {
    outcome$fault
  } else if (kind %in% names(senseless)) {
    "accepted"
  } else if (!outcome$warned && !all(gaps_in(outcome$value) %in% gaps_in(valid))) {
    "missing values without a warning"
  }
}

# The faults of one case. `most` is the number of kinds drawn for each argument.
sweep_case <- function(case, most, observe = function(...) NULL) {
  valid <- outcome_of(case$name, case$given)
  if (!"value" %in% names(valid)) {
    return(paste(case$label, "is not valid:", valid$fault %||% conditionMessage(valid$refused)))
  }
  unlist(lapply(case$arguments, function(argument) {
    values <- spoilt_values(case$given[[argument]])
    kinds <- names(values)
    lapply(kinds[sort(sample.int(length(kinds), min(most, length(kinds))))], function(kind) {
      arguments <- case$given
      arguments[argument] <- values[kind]
      place <- sprintf("%s with %s %s", case$label, argument, kind)
      observe(place)
      outcome <- outcome_of(case$name, arguments)
      observe(place, outcome)
      fault <- fault_of(outcome, kind, case$allowed[[argument]], valid$value)
      if (!is.null(fault)) paste0(place, ": ", fault)
    })
  }))
}
