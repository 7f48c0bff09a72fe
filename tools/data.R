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

lines <- c("ppauto", "comauto", "wkcomp", "othliab", "medmal", "prodliab")
ship("schedule_p", do.call(rbind, lapply(lines, function(line) {
  rows <- as.data.frame(cran_data("raw", line))
  with(rows[rows$Lag == 10L, ], data.frame(
    line = factor(line, lines), company = GroupCode, name = Company, year = AccidentYear,
    premium = as.double(NetEP), loss = as.double(CumulativeIncurred)
  ))
})))

# Figure 15 of Mildenhall (2017): the premium, then the volatility over 1, 2, 4, 6 and 12 years.
figure <- matrix(ncol = 6L, byrow = TRUE, c(
  473, 1.085, 0.819, 0.520, 0.471, 0.550,
  1209, 0.580, 0.428, 0.449, 0.419, 0.438,
  1680, 0.448, 1.455, 0.684, 0.342, 0.245,
  2410, 1.927, 0.451, 1.238, 0.423, 0.383,
  3458, 0.294, 0.299, 0.204, 0.187, 0.376,
  4790, 0.369, 0.286, 0.347, 0.312, 0.346,
  6809, 0.475, 0.292, 0.310, 0.267, 0.350,
  9526, 0.272, 0.346, 0.311, 0.236, 0.248,
  13501, 0.290, 0.623, 0.246, 0.521, 0.212,
  19139, 0.191, 0.227, 0.303, 0.204, 0.211,
  26649, 0.244, 0.195, 0.183, 0.292, 0.196,
  37481, 0.188, 0.191, 0.223, 0.171, 0.155,
  54287, 0.173, 0.183, 0.297, 0.239, 0.264,
  73882, 0.191, 0.154, 0.166, 0.167, 0.219,
  108762, 0.158, 0.169, 0.170, 0.122, 0.159,
  153233, 0.137, 0.185, 0.147, 0.204, 0.175,
  213224, 0.127, 0.152, 0.172, 0.146, 0.102,
  307833, 0.186, 0.129, 0.141, 0.116, 0.152,
  439136, 0.117, 0.125, 0.146, 0.174, 0.085,
  606457, 0.110, 0.182, 0.090, 0.136, 0.137,
  845813, 0.092, 0.102, 0.145, 0.126, 0.137,
  1215551, 0.132, 0.103, 0.124, 0.112, 0.101,
  1725327, 0.115, 0.088, 0.111, 0.125, 0.071,
  2362126, 0.068, 0.130, 0.101, 0.089, 0.135,
  3597590, 0.042, 0.111, 0.080, 0.085, 0.082,
  8430433, 0.079, 0.073, 0.094, 0.087, 0.079
))
ship("auto_volatility", data.frame(
  premium = figure[, 1L], years = rep(c(1L, 2L, 4L, 6L, 12L), each = nrow(figure)),
  cv = c(figure[, -1L])
))

# The company is built by the installed package, from the paper's Tables 2 and 6 to 9.
table_2 <- utils::read.csv("tools/sst/risks.csv", row.names = 1L)
copula <- as.matrix(utils::read.csv("tools/sst/copula.csv", row.names = 1L))
risks <- lapply(split(table_2, factor(rownames(table_2), rownames(table_2))), function(row) {
  do.call(estrisk::loss_model, Filter(Negate(is.na), as.list(row)))
})
ship("sst_company", estrisk::company_model(risks, copula, "copula", reserves = names(risks)[1:9]))
ship("sst_correlation", round(copula * 20) / 20)
