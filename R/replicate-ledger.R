# The list of papers, and the ledger that compares each with our numbers.

#' The papers that estrisk implements
#'
#' @return A data frame with the `id`, `authors`, `year`, `title` and `source` of each paper. The id
#'   is the argument of [replicate_paper()] and the name of the paper's vignette.
#' @examples
#' papers()
#' @export
papers <- function() {
  index <- read_replication("index")
  index$year <- as.integer(index$year)
  index
}

#' A paper's printed numbers against recomputed ones
#'
#' Recomputes every number that a paper prints, through the package's public functions, and
#' derives a verdict from the two. For a printed formula, `printed` is its value in one case, and
#' `computed` comes from a calculation that does not use it.
#'
#' @section Verdicts:
#' * `reproduces`: the printed number is the computed one, rounded or cut to the printed digits.
#' * `within Monte Carlo error`: a simulated number is within two standard errors of that. The
#'   error combines ours with the paper's, from the number of draws that it states. About one
#'   right result in twenty will miss this by chance.
#' * `differs`: neither holds. `reason` says what is known of the cause.
#' * `data not public`: the number cannot be recomputed.
#'
#' @param id An id from [papers()].
#' @inheritParams estimation_risk
#' @return A data frame with `item`, `printed`, `computed`, `mc_se` (missing where nothing is
#'   simulated), `verdict` and `reason`. Percentages are given as decimals. The attribute `seed`
#'   records the seed, and `format()` gives the printed table as a data frame of text.
#' @examples
#' ledger <- replicate_paper("karam-planchet")
#' table(ledger$verdict)
#' ledger[startsWith(ledger$item, "Table 2"), ]
#' @export
replicate_paper <- function(id, seed = 1) {
  index <- papers()
  check_class(id, "character", "an id from {.fn papers}")
  if (length(id) != 1L) abort_input("{.arg id} must be one id from {.fn papers}.")
  paper <- index[index$id == check_choice(id, index$id), ]
  seed <- resolve_seed(seed)

  # Each paper has a function recompute_<id>(seed) that returns ledger_rows(). Of a longer id, the
  # first two words serve.
  name <- paste(c("recompute", utils::head(strsplit(id, "-")[[1L]], 2L)), collapse = "_")
  computed <- get(name, envir = topenv())(seed)
  stored <- read_replication(id)
  stopifnot(setequal(stored$item, computed$item), !anyDuplicated(computed$item))
  computed <- computed[match(stored$item, computed$item), ]

  formula <- !is.na(computed$formula)
  printed <- parse_printed(replace(stored$printed, formula, NA))
  # A formula's value counts as printed to six digits.
  rounded <- signif(computed$formula[formula], 6L)
  printed$value[formula] <- rounded
  printed$unit[formula] <- ifelse(rounded == 0, 1, 10^(floor(log10(abs(rounded))) - 5))
  stored$printed[formula] <- format_number(rounded, 6L)
  paper_se <- computed$mc_se * sqrt(computed$draws / as.double(stored$draws))
  error <- sqrt(computed$mc_se^2 + ifelse(is.na(paper_se), 0, paper_se)^2)
  structure(
    data.frame(
      item = stored$item, printed = printed$value, computed = computed$computed,
      mc_se = computed$mc_se, verdict = verdict_of(printed, computed$computed, error),
      reason = stored$reason
    ),
    format = format_version, seed = seed, title = paste0(paper$authors, ": ", paper$title),
    printed_text = stats::setNames(stored$printed, stored$item),
    class = c("estrisk_ledger", "data.frame")
  )
}

read_replication <- function(name) {
  path <- system.file("replication", paste0(name, ".csv"), package = "estrisk", mustWork = TRUE)
  utils::read.csv(path, colClasses = "character", encoding = "UTF-8")
}

# `computed` is NA where the data are not public, and `draws` is the number behind `mc_se`. Where
# the paper prints a formula and no number, `formula` is its value.
ledger_rows <- function(item, computed, mc_se = NA_real_, draws = NA_real_, formula = NA_real_) {
  data.frame(item, computed = as.double(computed), mc_se, draws, formula, row.names = NULL)
}

# The value of text such as "3.388%" or "1.5591e-8", and the unit of its last digit.
parse_printed <- function(text) {
  number <- gsub("[,%]", "", text)
  scale <- ifelse(endsWith(text, "%"), 100, 1)
  decimals <- nchar(sub("^[^.]*\\.?", "", sub("e.*", "", number)))
  exponent <- ifelse(grepl("e", number), sub(".*e", "", number), "0")
  list(value = as.double(number) / scale, unit = 10^(as.double(exponent) - decimals) / scale)
}

# `error` is NA where nothing is simulated.
verdict_of <- function(printed, computed, error) {
  # Rounding allows half a unit either way. Cutting digits allows a whole one away from zero.
  outwards <- (computed - printed$value) * ifelse(printed$value < 0, -1, 1) / printed$unit
  gap <- pmax(-0.5 - outwards, outwards - 1, 0) * printed$unit
  exact <- is.na(error) | error == 0
  verdict <- rep("differs", length(computed))
  verdict[which(exact & outwards >= -0.5 - 1e-9 & outwards < 1 - 1e-9)] <- "reproduces"
  verdict[which(!exact & gap <= 2 * error)] <- "within Monte Carlo error"
  verdict[is.na(computed) & !is.nan(computed)] <- "data not public"
  verdict
}
