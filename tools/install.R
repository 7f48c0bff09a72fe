# Installs what is missing, and the package with its vignettes.
source("tools/setup.R")
install_estrisk(vignettes = TRUE)
