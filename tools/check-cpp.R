# Checks of our own C++. Two files are generated, and src/units/ only lists the other files.

cpp_files <- function(pattern) {
  files <- list.files("src", pattern, recursive = TRUE, full.names = TRUE)
  grep("^src/(RcppExports|entry_points|units/)", files, value = TRUE, invert = TRUE)
}

# Other packages' headers count as system headers, whose warnings are not ours.
cpp_flags <- function(packages, extra = character()) {
  folders <- vapply(packages, function(package) system.file("include", package = package), "")
  c("-std=c++17", "-Isrc", sprintf("-isystem%s", shQuote(c(folders[nzchar(folders)], extra))))
}

for_each_file <- function(files, command, args) {
  status <- parallel::mclapply(files, function(file) system2(command, args(file)),
    mc.cores = 2L, mc.preschedule = FALSE
  )
  failed <- !vapply(status, identical, NA, 0L)
  if (any(failed)) give_up(command, " objects to ", toString(files[failed]), ".")
}

check_format <- function() {
  ensure_tools("clang-format", "to check the layout of the C++")
  run("clang-format", c("--dry-run", "--Werror", cpp_files("\\.(cpp|h)$")), "clang-format")
}

# R's headers are not on the path, so this also proves that the code is free of R.
check_warnings <- function() {
  # The linker would mix up two types of one name in silence.
  lines <- unlist(lapply(cpp_files("\\.h$"), readLines))
  types <- sub("^\\w+ (\\w+).*", "\\1", grep("^(class|struct) \\w+ [^;]*$", lines, value = TRUE))
  if (anyDuplicated(types) > 0L) give_up("Defined twice: ", toString(types[duplicated(types)]), ".")
  listed <- grep("^#include", unlist(lapply(Sys.glob("src/units/*.cpp"), readLines)), value = TRUE)
  unlisted <- setdiff(cpp_files("\\.cpp$"), sub('.*"(.*)"', "src/\\1", listed))
  if (length(unlisted) > 0L) give_up("In no file of src/units/: ", toString(unlisted), ".")
  libraries <- setdiff(names(declared_packages("LinkingTo")), c("Rcpp", "RcppParallel"))
  flags <- c(cpp_flags(libraries), "-O2", "-Wall", "-Wextra", "-Wshadow", "-Wconversion", "-Werror")
  compiler <- system2(file.path(R.home("bin"), "R"), c("CMD", "config", "CXX17"), stdout = TRUE)
  files <- grep("^src/glue", cpp_files("\\.cpp$"), value = TRUE, invert = TRUE)
  for_each_file(files, sub(" .*", "", compiler), function(file) {
    c(flags, "-c", file, "-o", nullfile())
  })
}

# The analyser looks into included sources only from a file whose name has these words.
unify <- function(files) {
  unified <- tempfile("UnifiedSource", fileext = ".cpp")
  writeLines(sprintf('#include "%s"  // NOLINT', normalizePath(files)), unified)
  unified
}

# Most of the time goes to the libraries' code, so files are read together where they can be, and
# the analyser's search is bounded.
check_tidy <- function() {
  ensure_tools("clang-tidy", "to analyse the C++")
  flags <- cpp_flags(names(declared_packages("LinkingTo")), R.home("include"))
  files <- cpp_files("\\.cpp$")
  glue <- startsWith(files, "src/glue")
  builds_kernels <- vapply(files, function(file) any(grepl("for_each_simd", readLines(file))), NA)
  # Seeing into make_law(), the analyser takes a unique_ptr that a ?: makes for a leak.
  alone <- builds_kernels | files %in% paste0("src/models/law/", c("law", "quantile_table"), ".cpp")
  units <- c(unify(files[glue]), unify(files[!glue & !alone]), files[alone])
  for_each_file(units, "clang-tidy", function(unit) {
    bound <- if (unit == units[[1L]]) "mode=shallow" else "max-nodes=75000"
    analyser <- c("-Xclang", "-analyzer-config", "-Xclang", bound)
    c("--quiet", "--config-file=.clang-tidy", shQuote(unit), "--", flags, analyser)
  })
}
