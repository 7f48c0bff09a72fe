# Stores an object of each kind as the fixture of the current format. Run it once for each format:
# a stored fixture stands for what users have saved, and is never written again.
source("tools/setup.R")
install_estrisk()

core <- asNamespace("estrisk")
path <- sprintf("tests/testthat/fixtures/format-%d.rds", core$format_version)
if (file.exists(path)) give_up(path, " exists.")
helpers <- new.env(parent = core)
for (name in c("every-fit", "saved")) {
  sys.source(sprintf("tests/testthat/helper-%s.R", name), helpers)
}
saveRDS(helpers$objects_to_save(), path, compress = "xz")
message("Wrote ", path)
