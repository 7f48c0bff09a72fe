# What a function has to say about the input that it has read.

# Returns these functions:
# * `tell()` keeps a cli template for the one message, about what is clear but may surprise;
# * `doubt()` keeps one for a warning, about a guess that could be wrong;
# * `observe(what, text)` keeps evidence that a report weighs, which `observed(what)` returns;
# * `report()` gives the message, with the class `estrisk_message_<kind>`, and the warnings.
new_remarks <- function(kind) {
  kept <- list()
  observe <- function(what, text) kept[[what]] <<- unique(c(kept[[what]], text))
  keeping <- function(what) {
    function(template) {
      observe(what, cli::format_inline(gsub("\\s+", " ", template), .envir = parent.frame()))
    }
  }
  report <- function() {
    notes <- kept[["notes"]]
    if (length(notes) > 0L) {
      names(notes) <- rep("i", length(notes))
      rlang::inform(notes, class = paste0("estrisk_message_", kind))
    }
    for (doubt in kept[["doubts"]]) warn("{doubt}", "guess")
  }
  list(
    tell = keeping("notes"), doubt = keeping("doubts"), observe = observe, report = report,
    observed = function(what) cli::ansi_strip(kept[[what]] %||% character())
  )
}
