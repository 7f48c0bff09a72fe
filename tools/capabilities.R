# Writes the table of ?capabilities from the installed package. A test checks that it is current.
library(estrisk)

helpers <- new.env(parent = asNamespace("estrisk"))
sys.source("tests/testthat/helper-every-fit.R", helpers)
writeLines(helpers$table_of_capabilities(), "tools/capabilities.md")
message("Wrote tools/capabilities.md. Now run tools/document.R.")
