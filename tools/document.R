# Regenerates the Rcpp bindings, NAMESPACE and man/ from the sources.
source("tools/setup.R")
ensure_packages(c(declared_packages(c("Imports", "LinkingTo")), any_version("roxygen2")))

Rcpp::compileAttributes()

# Reading the sources spares the compilation that roxygen2 would otherwise start.
roxygen2::roxygenise(load_code = function(path) {
  code <- suppressPackageStartupMessages(roxygen2::load_source(path))
  for (file in list.files(file.path(path, "data"), full.names = TRUE)) load(file, code)
  code
})
