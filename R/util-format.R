# Numbers and tables as text.

format_count <- function(x) {
  if (x < 1e15) gsub("\\B(?=(\\d{3})+$)", ",", sprintf("%.0f", x), perl = TRUE) else paste(x)
}

# Each number to its own significant digits, in scientific form only when very small or large.
format_number <- function(x, digits = 4L) {
  check_count(digits, 1L, 17L, call = NULL)
  size <- abs(x)
  extreme <- is.finite(x) & x != 0 & (size < 1e-5 | size >= 1e15)
  fixed <- formatC(
    x, digits = digits, format = "fg", flag = "#", big.mark = ",", decimal.mark = "."
  )
  scientific <- formatC(x, digits = digits - 1L, format = "e", decimal.mark = ".")
  text <- ifelse(extreme, scientific, sub("\\.$", "", trimws(fixed)))
  stats::setNames(as.vector(text), names(x))
}

format_percent <- function(x, digits = 3L) {
  text <- formatC(100 * x, digits = digits, format = "fg", big.mark = ",", decimal.mark = ".")
  extreme <- which(x != 0 & (abs(x) < 1e-10 | abs(x) >= 1e13))
  text[extreme] <- formatC(100 * x[extreme], digits = digits, format = "g", decimal.mark = ".")
  paste0(trimws(text), "%")
}

interval_probabilities <- function(conf) c(1 - conf, 1 + conf) / 2

# Every print method writes through the next two functions, so that knitr can have its tables.

# Prints a named list of character columns, those at the places `left` flush left.
print_columns <- function(columns, left = 1L) {
  if (is_taken(columns = columns, left = left)) {
    return(invisible())
  }
  cells <- Map(function(name, column, index) {
    format(c(name, column), justify = if (index %in% left) "left" else "right")
  }, names(columns), columns, seq_along(columns))
  writeLines(trimws(do.call(paste, c(unname(cells), sep = "  ")), "right"))
}

print_wrapped <- function(text, exdent = 2L) {
  if (!is_taken(text = text)) {
    writeLines(strwrap(text, width = getOption("width"), exdent = exdent))
  }
}

# Offers a block of output to printed_blocks(), and says whether that is running.
is_taken <- function(...) {
  offer <- structure(list(block = list(...)), class = c("estrisk_output", "condition"))
  withRestarts(!is.null(signalCondition(offer)), estrisk_taken = function() TRUE)
}

# A matrix of text, with its row names on the left.
print_matrix <- function(cells) {
  columns <- stats::setNames(split(cells, col(cells)), colnames(cells))
  print_columns(c(list(" " = rownames(cells)), columns))
}

# A data frame of results has this class, by which it is knitted as a table.
table_class <- function(own = NULL) c(own, "estrisk_table", "data.frame")

as_table <- function(x) `class<-`(x, table_class())

# Stored in every object, so that a later release can tell what it is reading.
format_version <- 1L
