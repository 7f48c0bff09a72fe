need_peers(c("ChainLadder", "raw"))

speed_rows <- function(name, triangle, prior_bound = 5) {
  cells <- unclass(triangle)[, ]
  peer_triangle <- ChainLadder::as.triangle(cells)
  mack <- function() ChainLadder::MackChainLadder(peer_triangle, est.sigma = "Mack")
  theirs <- function() ChainLadder::CDR(mack())
  ours <- function() reserve_se(fit_chain_ladder(cells, prior_bound))

  fit <- fit_chain_ladder(cells, prior_bound)
  one_year <- tidy(fit, type = "origins", sigma = "plugin")
  ultimate <- tidy(fit, type = "origins", sigma = "plugin", horizon = "ultimate")
  peer <- c(unlist(theirs()), mack()$Total.ProcessRisk[[ncol(cells)]])
  check_agreement(
    c(one_year$reserve, one_year$se, ultimate$se, ultimate$process_se[[nrow(ultimate)]]), peer,
    1e-9 * reserve(fit)
  )
  speed_row(paste("Bayesian one-year error,", name), ours, theirs, "ChainLadder", 10)
}

motor <- with(sst_lines[1L, ], simulate_triangle(reserve, pattern[[1L]], sd[[1L]], cv, seed = 1))
speeds <- rbind(
  speed_rows("MW2008", triangles$MW2008),
  speed_rows("GenIns", triangles$GenIns),
  speed_rows("RAA at a prior bound of 2", triangles$RAA, 2),
  speed_rows("MW2014", triangles$MW2014),
  speed_rows("31 by 31", motor)
)

# The paid triangles of Schedule P, as they stood at the end of 1997.
lines <- c("ppauto", "comauto", "wkcomp", "othliab", "medmal", "prodliab")
books <- unlist(recursive = FALSE, lapply(lines, function(line) {
  rows <- as.data.frame(getExportedValue("raw", line))
  rows <- rows[rows$AccidentYear + rows$Lag <= 1998L, ]
  split(rows, rows$GroupCode)
}))

all_figures <- function(fit) {
  choices <- expand.grid(horizon = c("one_year", "ultimate"), sigma = c("posterior", "plugin"))
  tables <- Map(as.character(choices$horizon), as.character(choices$sigma), f = function(h, s) {
    tidy(fit, type = "origins", horizon = h, sigma = s)[-1L]
  })
  c(
    unlist(tables), unlist(tidy(fit, type = "steps")[-1L]), vcov(fit), logLik(fit),
    simulate(fit, 1000, seed = 1, type = "one_year")
  )
}

outcome_of <- function(rows) {
  warned <- FALSE
  note_warning <- function(warning) {
    if (!inherits(warning, "estrisk_warning")) stop(conditionMessage(warning))
    warned <<- TRUE
    invokeRestart("muffleWarning")
  }
  attempt <- function() {
    fit <- fit_chain_ladder(
      rows,
      origin = "AccidentYear", development = "Lag", value = "CumulativePaid"
    )
    if (anyNA(all_figures(fit))) stop("A figure is missing.")
    if (reserve_se(fit) == Inf) "infinite" else if (warned) "warned" else "clean"
  }
  tryCatch(withCallingHandlers(attempt(), warning = note_warning), error = function(error) {
    message <- gsub("\\s+", " ", conditionMessage(error))
    if (!inherits(error, "estrisk_error") || !grepl("origin \"\\d+\", development", message)) {
      return("failed")
    }
    reasons <- c(
      negative = "is negative", empty = "no link ratio", sparse = "too few link ratios",
      falling = "look incremental"
    )
    c(names(reasons)[vapply(reasons, grepl, NA, message)], "failed")[[1L]]
  })
}

outcomes <- c(
  clean = "fitted with no warning",
  warned = "fitted with a warning, finite one-year msep",
  infinite = "fitted with a warning, infinite one-year msep",
  empty = "refused, no link ratio at all",
  sparse = "refused, too few link ratios in a step",
  negative = "refused, negative latest amount",
  falling = "refused, looks incremental",
  failed = "a missing figure or an unexplained error"
)
counts <- table(factor(vapply(books, outcome_of, ""), names(outcomes)))
count_rows <- lapply(names(outcomes), function(outcome) {
  failed <- outcome == "failed"
  result_row(
    paste("Schedule P:", outcomes[[outcome]]), "triangles", counts[[outcome]],
    if (failed) "0" else "none", if (failed) counts[[outcome]] == 0L else NA
  )
})

rbind(speeds, do.call(rbind, count_rows))
