# Checks of the R code and of the package as a whole.

# Generated files must be what tools/document.R writes.
check_docs <- function() {
  copy <- tempfile("docs")
  dir.create(copy)
  file.copy(c("DESCRIPTION", "NAMESPACE", "R", "src", "data", "tools"), copy, recursive = TRUE)
  in_directory(copy, rscript("tools/document.R", "Documenting"))
  generated <- function() {
    bindings <- c("R/RcppExports.R", "src/RcppExports.cpp", "src/entry_points.h")
    files <- c("NAMESPACE", bindings, Sys.glob("man/*.Rd"))
    paste(files, tools::md5sum(files))
  }
  ours <- generated()
  fresh <- in_directory(copy, generated())
  stale <- unique(sub(" .*", "", c(setdiff(ours, fresh), setdiff(fresh, ours))))
  if (length(stale) > 0L) {
    give_up(
      "Out of date: ", toString(stale), ". Run Rscript tools/document.R with roxygen2 ",
      read.dcf("DESCRIPTION", "RoxygenNote"), "."
    )
  }
}

# Undefined and unused names are left to R CMD check, which sees the whole package.
check_lint <- function() {
  ensure_packages(any_version("lintr"))
  # R would keep the last of two definitions in silence.
  defined <- sub(
    " <-.*", "", grep("^[^ #]+ <- ", unlist(lapply(Sys.glob("R/*.R"), readLines)), value = TRUE)
  )
  twice <- defined[duplicated(defined) & !grepl("(", defined, fixed = TRUE)]
  if (length(twice) > 0L) give_up("Defined twice: ", toString(twice), ".")
  registered <- parseNamespaceFile(basename(getwd()), dirname(getwd()))$S3methods
  methods <- paste(registered[, 1L], registered[, 2L], sep = ".")
  # lintr takes a method for a badly chosen name unless its generic is in the same file.
  is_method_name <- function(lint) {
    lint$linter %in% c("object_name_linter", "object_length_linter") &&
      gsub("`| <-.*", "", lint$line) %in% methods
  }
  lints <- lintr::lint_dir(".", pattern = "\\.(R|Rmd)$")
  lints <- lints[!vapply(lints, is_method_name, NA)]
  if (length(lints) > 0L) {
    print(lints)
    give_up(length(lints), " lints.")
  }
}

# The notes that R CMD check may give, and why.
explained_notes <- c(
  "CRAN incoming feasibility" = "the package is not on CRAN, so it names the maintainer",
  "DESCRIPTION meta-information" = "Debian's BH holds no headers, and relies on the system's Boost",
  "installed package size" = "it holds several builds of each kernel, and many plots",
  "for GNU extensions in Makefiles" = "RcppParallel's link flags need GNU make"
)

# Building runs the vignettes and tools/test.R the tests, so only `again` repeats them.
check_package <- function(again = FALSE) {
  ensure_tools("qpdf", "by R CMD check --as-cran")
  tarball <- build_tarball(vignettes = TRUE)
  offline <- c("_R_CHECK_CRAN_INCOMING_REMOTE_=false", "_R_CHECK_SYSTEM_CLOCK_=false")
  flags <- c("--as-cran", "--no-manual", if (!again) c("--no-tests", "--no-vignettes"))
  found <- in_directory(dirname(tarball), {
    r_cmd(c("check", flags, basename(tarball)), "R CMD check", offline)
    tools::check_packages_in_dir_details(logs = "estrisk.Rcheck/00check.log")
  })
  found <- found[!found$Status %in% c("OK", if (!again) "SKIPPED"), ]
  explained <- grepl("NOTE", toupper(found$Status)) & found$Check %in% names(explained_notes)
  explained <- explained & (found$Check != "DESCRIPTION meta-information" |
    grepl("^'LinkingTo' for .BH. is unused[^\n]*$", found$Output))
  for (note in found$Check[explained]) message("Note on ", note, ": ", explained_notes[[note]], ".")
  if (!all(explained)) give_up("R CMD check objects to: ", toString(found$Check[!explained]), ".")
}
