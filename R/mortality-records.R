# The records and the design of a mortality fit, from its formulas.

# A list of the ages at entry and exit and the deaths. The arguments of Surv() are read directly,
# since it would turn a bad row into NA without naming it.
read_response <- function(formula, data, call) {
  response <- formula[[2L]]
  evaluate <- function(expression) {
    tryCatch(eval(expression, data, environment(formula)), error = function(error) {
      abort_input(c(
        "The left side of {.arg formula} is unusable: {conditionMessage(error)}",
        i = "The columns are {.val {names(data)}}."
      ), call = call)
    })
  }
  if (rlang::is_call(response, "Surv") && isTRUE(response[["type"]] %in% c("counting", "right"))) {
    response[["type"]] <- NULL
  }
  known <- all(names(response) %in% c("", "time", "time2", "event"))
  if (rlang::is_call(response, "Surv") && known) {
    matched <- evaluate(bquote(match.call(function(time, time2, event) NULL, quote(.(response)))))
    values <- lapply(as.list(matched)[-1L], evaluate)
  } else {
    values <- evaluate(response)
    usable <- inherits(values, "Surv") && attr(values, "type") %in% c("counting", "right")
    values <- if (usable) as.list(as.data.frame(unclass(values)))
  }
  if (length(values) < 2L || any(lengths(values) != nrow(data))) {
    abort_input(
      "The left side of {.arg formula} must be {.code Surv(enter, exit, event)}, for each row of
      {.arg data}.",
      call = call
    )
  }
  if (length(values) == 2L) values <- c(list(numeric(nrow(data))), values)
  stats::setNames(values, c("enter", "exit", "event"))
}

# The `records` that can be used, and their rows of `data`.
usable_records <- function(formula, slope, data, call) {
  values <- read_response(formula, data, call)
  used <- c(all.vars(formula[[3L]]), if (inherits(slope, "formula")) all.vars(slope))
  covariates <- data[if ("." %in% used) TRUE else intersect(used, names(data))]
  missing <- Reduce(`|`, lapply(values, is.na))
  if (length(covariates) > 0L && anyNA(covariates)) {
    missing <- missing | !stats::complete.cases(covariates)
  }
  warn_of_left_out(missing, "a missing value", call)
  # A survivor who was observed for no time adds nothing to the likelihood.
  numbers <- all(vapply(values, function(x) is.numeric(x) || is.logical(x), NA))
  empty <- if (numbers) {
    !missing & values$exit == values$enter & values$event == min(values$event, na.rm = TRUE) &
      values$event < max(values$event, na.rm = TRUE)
  }
  if (numbers) warn_of_left_out(empty, "no exposure", call)
  lost <- missing | (empty %||% FALSE)
  warn_of_left_out(all(lost), "a missing value or no exposure", call)
  # Copies of a sound record stand in while the others are checked, so that errors name their rows.
  if (any(lost)) values <- lapply(values, function(x) replace(x, lost, x[!lost][[1L]]))
  records <- some_rows(check_records(values$enter, values$exit, values$event, call), !lost)
  deaths <- sum(records[, "event"])
  if (deaths < 2) abort_input("A fit needs 2 deaths, but has {deaths}.", "fit", call)
  list(records = records, data = some_rows(data, !lost))
}

check_records <- function(enter, exit, event, call) {
  if (is.logical(event)) event <- as.double(event)
  check_numbers(event, call = call)
  # The survival package also codes a death as 2 and a survivor as 1.
  if (max(event) == 2 && min(event) == 1) event <- event - 1
  check_each(event, event == 0 | event == 1, "1 for a death and 0 otherwise", call = call)
  check_numbers(enter, call = call)
  check_numbers(exit, call = call)
  if (any(exit <= enter)) {
    refuse_rows(exit < enter, "Exit comes before entry", "Correct or drop the record.", call)
    refuse_rows(
      exit == enter, "There is no exposure", "Move the exit of such a death a day later.", call
    )
  }
  check_ages(enter, call = call)
  check_ages(exit, call = call)
  cbind(enter = as.double(enter), exit = as.double(exit), event = as.double(event))
}

# The lives' cells with their designs, and the `predictors` that apply the formulas to new data.
read_design <- function(formula, slope, data, event, call) {
  if (!is.null(slope) && !(inherits(slope, "formula") && length(slope) == 2L)) {
    abort_input("{.arg slope} must be a one-sided formula, such as {.code ~ sex}.", call = call)
  }
  frame_of <- function(formula, arg) {
    terms <- explain_failure(arg, call, stats::delete.response(stats::terms(formula, data = data)))
    if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
      abort_input("{.arg {arg}} must have an intercept and no offset.", call = call)
    }
    if (any(c("strata", "cluster", "frailty") %in% setdiff(all.names(terms), all.vars(terms)))) {
      abort_input(
        "{.arg {arg}} takes plain covariates: no strata, cluster or frailty.", call = call
      )
    }
    if (length(attr(terms, "term.labels")) > 0L) {
      explain_failure(arg, call, stats::model.frame(
        terms, data,
        na.action = stats::na.pass, drop.unused.levels = TRUE
      ))
    }
  }
  level <- frame_of(formula, "formula")
  # With the response on its left, a dot leaves those columns out.
  if (!is.null(slope)) slope <- rlang::new_formula(formula[[2L]], slope[[2L]], environment(slope))
  frames <- list(level = level, slope = if (is.null(slope)) level else frame_of(slope, "slope"))
  frames <- Filter(Negate(is.null), frames)
  lives <- group_frames(frames, list(), nrow(data), "data", call)
  first <- which(!duplicated(lives$cell))
  deaths <- tabulate(lives$cell[event == 1], length(first))
  lives$predictors <- Map(frames, names(frames), f = function(frame, role) {
    terms <- attr(frame, "terms")
    cells <- frame[first, , drop = FALSE]
    check_deaths(cells, attr(terms, "factors"), deaths, call)
    list(
      terms = terms, levels = stats::.getXlevels(terms, cells), units = time_units(cells),
      contrasts = attr(lives[[role]], "contrasts"),
      variables = intersect(all.vars(terms), names(data))
    )
  })
  lives$labels <- cell_labels(frames, first)
  lives
}

# A group without a death would send its coefficient to minus infinity.
check_deaths <- function(cells, terms, deaths, call) {
  categorical <- vapply(cells, function(x) {
    is.factor(x) || is.character(x) || length(unique(c(x))) <= 2L
  }, NA)
  for (term in seq_len(ncol(terms))) {
    used <- terms[, term] > 0
    if (!all(categorical[used])) next
    group <- number_rows(cells[used], nrow(cells))
    empty <- match(which(rowsum(deaths, group) == 0), group)
    if (length(empty) > 0L) {
      abort_input(c(
        "There is no death among the lives with
        {.val {cell_labels(list(cells[used]), empty[[1]])}}.",
        i = "Merge that level with another, or drop the term."
      ), "fit", call)
    }
  }
}

# Such as "sex = male, size = 2" for each of these rows, or NULL if there are too many to show.
cell_labels <- function(frames, rows) {
  columns <- do.call(c, unname(lapply(frames, as.list)))
  columns <- columns[!duplicated(names(columns))]
  if (length(rows) <= 6L && length(columns) > 0L && !any(vapply(columns, is.matrix, NA))) {
    pairs <- Map(function(name, x) paste(name, "=", x[rows]), names(columns), columns)
    do.call(paste, c(unname(pairs), sep = ", "))
  }
}
