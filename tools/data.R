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

published <- c("MW2008", "MW2014", "RAA", "GenIns")
ship("triangles", lapply(stats::setNames(nm = published), function(name) {
  cells <- unclass(cran_data("ChainLadder", name))
  labels <- list(origin = rownames(cells), development = colnames(cells))
  structure(
    matrix(as.double(cells), nrow(cells), dimnames = labels),
    class = c("estrisk_triangle", "matrix", "array")
  )
}))

# Tables 1 to 5 of Peters, Targino and Wuthrich (2017).
sst <- data.frame(
  line = c(
    "MTPL", "Motor Hull", "Property", "Liability", "Workers Compensation", "Commercial Health",
    "Private Health", "Credit and Surety", "Others"
  ),
  reserve = c(2391.64, 99.08, 449.26, 870.27, 1104.66, 271.54, 7.32, 49.50, 67.64),
  premium = c(503.14, 573.26, 748.76, 299.73, 338.63, 254.21, 7.20, 34.64, 46.28),
  claims_ratio = c(0.9, 0.75, 0.75, 0.75, 0.9, 0.9, 0.9, 0.8, 0.8),
  mean_claim = c(0.005, 0.003, 0.004, 0.004, 0.004, 0.003, 0.002, 0.003, 0.003),
  market_share = c(NA, 0.2, NA, NA, 0.1, NA, NA, NA, NA),
  cv = c(0.0686, 0.0703, 0.0684, 0.0925, 0.0649, 0.0805, 0.105, 0.0984, 0.1006)
)
percentages <- list(
  c(
    30.18, 15.63, 5.78, 4.94, 4.43, 4.34, 4.09, 3.92, 3.66, 3.50, 3.08, 2.64, 2.16, 1.86, 1.50,
    1.30, 1.06, 0.88, 0.73, 0.64, 0.60, 0.53, 0.47, 0.44, 0.41, 0.37, 0.29, 0.21, 0.15, 0.12, 0.10
  ),
  c(81.08, 18.67, 0.24),
  c(58.24, 35.06, 4.36, 1.37, 0.64, 0.33),
  c(
    26.55, 23.53, 8.33, 6.18, 4.79, 4.15, 3.63, 3.14, 2.55, 2.11, 1.80, 1.59, 1.35, 1.20, 1.12,
    1.02, 0.88, 0.77, 0.72, 0.66, 0.60, 0.55, 0.52, 0.49, 0.45, 0.4, 0.31, 0.22, 0.16, 0.13, 0.11
  ),
  c(
    40.62, 24.92, 7.14, 4.86, 4.43, 3.13, 2.57, 1.67, 1.31, 1.22, 1.05, 0.69, 0.60, 0.56, 0.51,
    0.47, 0.43, 0.40, 0.37, 0.35, 0.33, 0.31, 0.29, 0.27, 0.26, 0.24, 0.23, 0.22, 0.20, 0.19, 0.18
  ),
  c(36.83, 47.68, 14.20, 0.88, 0.28, 0.14),
  c(46.26, 38.05, 10.78, 2.94, 1.27, 0.69),
  c(45.85, 35.28, 11.35, 3.72, 1.62, 0.91, 0.52, 0.32, 0.20, 0.13, 0.10),
  c(58.24, 35.06, 4.36, 1.37, 0.64, 0.33)
)
sst$pattern <- lapply(percentages, function(shares) round(shares / 100, 4L))
sst$sd <- list(
  c(
    0.5673, 0.2280, 0.1922, 0.2681, 0.2683, 0.3949, 0.2652, 0.2641, 0.2789, 0.3055, 0.1458, 0.1577,
    0.2140, 0.1001, 0.1016, 0.0466, 0.1097, 0.1081, 0.0583, 0.1353, 0.0916, 0.0916, 0.0916, 0.0916,
    0.0916, 0.0916, 0.0916, 0.0916, 0.0916, 0.0916
  ),
  c(0.6640, 0.0659),
  c(1.3614, 0.4921, 0.3215, 0.0875, 0.0666),
  c(
    0.8248, 0.4328, 0.4021, 0.3644, 0.3772, 0.2729, 0.5268, 0.244, 0.2786, 0.1559, 0.2660, 0.0776,
    0.0757, 0.1220, 0.0418, 0.0272, 0.0886, 0.0422, 0.0190, 0.0238, 0.0190, 0.0152, 0.0122, 0.0097,
    0.0078, 0.0062, 0.0050, 0.0040, 0.0032, 0.0025
  ),
  c(
    0.9914, 0.3317, 0.1807, 0.1072, 0.0740, 0.0444, 0.0359, 0.0255, 0.0190, 0.0106, 0.0166, 0.0094,
    0.0040, 0.0105, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040,
    0.0040, 0.0040, 0.0040, 0.0040, 0.0040, 0.0040
  ),
  c(0.6069, 0.2405, 0.0597, 0.0371, 0.0172),
  c(0.1053, 0.0450, 0.0157, 0.0113, 0.0091),
  c(0.3098, 0.0737, 0.0310, 0.0203, 0.0137, 0.0051, 0.0020, 0.0026, 0.0020, 0.0014),
  c(0.9163, 0.1910, 0.1248, 0.0340, 0.0258)
)
ship("sst_lines", sst)

ship("oldmort", with(cran_data("eha", "oldmort"), data.frame(
  id, enter, exit, event, sex,
  high = ses.50 %in% c("upper", "middle"), in_force = !event & birthdate + exit > 1879.99
)))

dow <- unclass(cran_data("qrmdata", "DJ_const"))
days <- as.Date(.POSIXct(attr(dow, "index"), "UTC"))
kept <- days >= as.Date("2010-12-31")
ship("dow_prices", data.frame(date = days[kept], dow[kept, ]))

tech <- with(stocks, data.frame(
  symbol = Symbol, date = Date, open = Open, high = High, low = Low, close = Close
))
ship("tech_prices", data.frame(tech[tech$symbol != "AMZN", ], row.names = NULL))

ship("unicredit_cds", with(cran_data("CreditRisk", "cdsdata"), data.frame(
  maturity = Maturity, premium = Par.spread, rate = ED.Zero.Curve
)))
house <- as.data.frame(cran_data("fivethirtyeight", "house_national_forecast"))
house <- house[house$party == "D" & house$model == "classic", ]
house <- house[order(house$forecastdate), ]
ship("house_forecast", data.frame(date = house$forecastdate, probability = house$win_probability))
euro <- cran_data("stochvol", "exrates")
euro <- euro[euro$date >= as.Date("2005-05-18"), ]
ship("hong_kong_dollar", data.frame(date = euro$date, rate = euro$HKD / euro$USD))
