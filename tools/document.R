# Regenerates the Rcpp bindings, NAMESPACE and man/ from the sources.
source("tools/setup.R")
ensure_packages(c(declared_packages(c("Imports", "LinkingTo")), any_version("roxygen2")))

Rcpp::compileAttributes()

# The bindings need neither Eigen nor most of Rcpp, which would double their time and bring
# warnings.
bindings <- readLines("src/RcppExports.cpp")
bindings <- sub(
  "<Rcpp.h>", "<Rcpp/Lightest>", bindings[bindings != "#include <RcppEigen.h>"], fixed = TRUE
)
writeLines(bindings, "src/RcppExports.cpp")

# Reading the sources spares the compilation that roxygen2 would otherwise start.
roxygen2::roxygenise(load_code = function(path) {
  code <- suppressPackageStartupMessages(roxygen2::load_source(path))
  for (file in list.files(file.path(path, "data"), full.names = TRUE)) load(file, code)
  # The package binds this generic only when it is loaded.
  code$autoplot <- ggplot2::autoplot
  code
})
