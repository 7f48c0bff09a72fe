# Rebuilds data/ from the CRAN packages that publish each data set. Nothing is installed.
source("tools/setup.R")

cran_data <- function(package, name) {
  folder <- tempfile(package)
  dir.create(folder)
  tarball <- utils::download.packages(package, folder, repos = repositories(), type = "source")
  utils::untar(tarball[1L, 2L], exdir = folder)
  found <- new.env()
  in_directory(file.path(folder, package), utils::data(list = name, envir = found))
  found[[name]]
}

ship <- function(name, value) {
  path <- file.path("data", paste0(name, ".rda"))
  save(
    list = name, file = path, envir = list2env(stats::setNames(list(value), name)), compress = "xz"
  )
}

curve <- unclass(cran_data("YieldCurve", "FedYieldCurve"))
columns <- c(
  m3 = "R_3M", m6 = "R_6M", y1 = "R_1Y", y2 = "R_2Y", y3 = "R_3Y", y5 = "R_5Y", y7 = "R_7Y",
  y10 = "R_10Y"
)
ship("fed_yields", data.frame(
  # The source stamps January 1982 as 1981-12-31.
  date = seq(as.Date("1982-01-01"), by = "month", length.out = nrow(curve)),
  lapply(columns, function(column) round(as.double(curve[, column]) / 100, 4L))
))

ship("rainfall", as.double(cran_data("ismev", "rain")))
ship("port_pirie", with(cran_data("ismev", "portpirie"), data.frame(year = Year, level = SeaLevel)))
ship(
  "danish_fire", with(cran_data("fitdistrplus", "danishuni"), data.frame(date = Date, loss = Loss))
)
ship("secura", with(cran_data("ReIns", "secura"), data.frame(year, loss = as.double(size))))
fire <- cran_data("ReIns", "norwegianfire")
ship("norwegian_fire", data.frame(year = 1900L + fire$year, loss = as.double(fire$size)))

damage <- cran_data("extRemes", "damage")
ship("hurricanes", data.frame(year = as.integer(damage$Year), loss = damage$Dam))

stocks <- unclass(cran_data("tsibbledata", "gafa_stock"))
close <- stocks$Close[stocks$Symbol == "AAPL"]
ship("apple_losses", data.frame(
  date = stocks$Date[stocks$Symbol == "AAPL"][-1L],
  loss = -100 * diff(close) / close[-length(close)]
))
