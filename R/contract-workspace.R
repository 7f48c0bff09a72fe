# A family's functions, with copies of what they use from the user's workspace. R saves a function
# with its own environments, but not with the global one or with attached packages.

# `columns` are the names that a formula finds in the data.
self_contained <- function(family, columns = character()) {
  known <- c(names(family$parameters), columns)
  variable <- list(log_density = "x", cdf = "x", quantile = "p")
  for (part in c("start", names(part_arguments))) {
    if (is.function(family[[part]]) || inherits(family[[part]], "formula")) {
      family[[part]] <- with_copies(family[[part]], c(known, variable[[part]]), new.env())
    }
  }
  family
}

# `copies` holds those made so far, so that functions may call each other.
with_copies <- function(code, known, copies) {
  home <- environment(code)
  if (is.null(home) || (is.function(code) && isNamespace(home))) {
    return(code)
  }
  own <- new.env(parent = home)
  for (name in setdiff(free_names(code), known)) {
    place <- home_of(name, home)
    if (!is.null(place)) assign(name, copy_of(name, place, copies), own)
  }
  if (length(own) > 0L) environment(code) <- own
  code
}

free_names <- function(code) {
  if (!is.function(code)) {
    return(unique(all.names(code[[2L]])))
  }
  # A function that assigns outside itself must go on seeing the original.
  if (!"<<-" %in% all.names(body(code))) suppressWarnings(codetools::findGlobals(code))
}

copy_of <- function(name, place, copies) {
  key <- paste(rlang::obj_address(place), name)
  if (!exists(key, copies, inherits = FALSE)) {
    value <- tryCatch(get(name, place), error = function(error) NULL)
    copies[[key]] <- value
    if (is.function(value)) copies[[key]] <- with_copies(value, character(), copies)
  }
  copies[[key]]
}

# Where `name` is found from `home`, or NULL if every R process has it there.
home_of <- function(name, home) {
  while (!identical(home, emptyenv()) && !exists(name, home, inherits = FALSE)) {
    home <- parent.env(home)
  }
  standard <- c("base", "R_EmptyEnv", paste0("package:", c("stats", "utils", "methods", "estrisk")))
  label <- environmentName(home)
  if (!isNamespace(home) && !label %in% standard && !startsWith(label, "imports:")) home
}
