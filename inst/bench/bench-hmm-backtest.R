need_peers(c("HiddenMarkov", "depmixS4", "RcppHMM"))

apple <- subset(tech_prices, symbol == "AAPL" & date <= "2017-08-11")
fields <- c("open", "high", "low", "close")
# In per cent, as RcppHMM refuses the small variances of decimal returns.
percent <- 100 * apply(as.matrix(apple[fields]), 2L, function(x) diff(x) / head(x, -1L))
sticky <- rbind(c(0.9, 0.1), c(0.1, 0.9))

# Each peer fits a window from our start, to our tolerance.
peer_fits <- list(
  HiddenMarkov = function(x) {
    law <- list(mean = rep(mean(x), 2L), sd = sd(x) * c(0.5, 2))
    fit <- HiddenMarkov::BaumWelch(
      HiddenMarkov::dthmm(c(x), sticky, c(0.5, 0.5), "norm", law),
      HiddenMarkov::bwcontrol(1000L, 1e-8, prt = FALSE, posdiff = FALSE)
    )
    c(list(initial = fit$delta, transition = fit$Pi), fit$pm)
  },
  depmixS4 = function(x) {
    model <- depmixS4::depmix(x ~ 1, data.frame(x = c(x)),
      nstates = 2L, ntimes = rep(nrow(x), ncol(x)), instart = c(0.5, 0.5), trstart = c(sticky),
      respstart = c(mean(x), sd(x) / 2, mean(x), 2 * sd(x))
    )
    control <- depmixS4::em.control(1000L, 1e-8, "absolute", random.start = FALSE)
    fit <- depmixS4::getpars(depmixS4::fit(model, emcontrol = control, verbose = FALSE))
    list(
      initial = fit[1:2], transition = matrix(fit[3:6], 2L, byrow = TRUE), mean = fit[c(7L, 9L)],
      sd = fit[c(8L, 10L)]
    )
  },
  RcppHMM = function(x) {
    model <- list(
      Model = "GHMM", StateNames = c("calm", "wild"), A = sticky, Mu = matrix(mean(x), 1L, 2L),
      Sigma = array(var(c(x)) * c(0.25, 4), c(1L, 1L, 2L)), Pi = c(0.5, 0.5)
    )
    fit <- RcppHMM::learnEM(model, array(x, c(1L, dim(x))), 1000L, 1e-8, print = FALSE)
    list(initial = c(fit$Pi), transition = fit$A, mean = c(fit$Mu), sd = sqrt(c(fit$Sigma)))
  }
)

# The log-likelihoods of all 253 windows at once, from shared densities. This is several times
# faster than asking any of the peers for each window.
window_logliks <- function(model, x) {
  first <- dnorm(x, model$mean[[1L]], model$sd[[1L]])
  second <- dnorm(x, model$mean[[2L]], model$sd[[2L]])
  starts <- c(outer(0:252, nrow(x) * (seq_len(ncol(x)) - 1L), `+`))
  moves <- model$transition
  one <- model$initial[[1L]]
  two <- model$initial[[2L]]
  for (t in 1:100) {
    at <- starts + t
    a <- one * first[at]
    b <- two * second[at]
    one <- a * moves[[1L, 1L]] + b * moves[[2L, 1L]]
    two <- a * moves[[1L, 2L]] + b * moves[[2L, 2L]]
  }
  rowSums(matrix(log(one + two), 253L))
}

# A day on which a peer's fit breaks down, as when a variance collapses, gets NA.
peer_backtest <- function(fit, columns, days = 1:252) {
  one_day <- function(today) {
    model <- fit(percent[today - 99:0, columns, drop = FALSE])
    by_lag <- rev(window_logliks(model, percent[today - 351:0, columns, drop = FALSE]))
    stopifnot(is.finite(by_lag[[1L]]))
    which.min(abs(by_lag[-1L] - by_lag[[1L]]))
  }
  utils::capture.output(lags <- vapply(nrow(percent) - 253L + days, FUN.VALUE = 1L, function(day) {
    tryCatch(one_day(day), error = function(error) NA_integer_)
  }))
  lags
}

backtest_row <- function(job, columns, peers) {
  ours <- function() backtest_hmm(apple, sequences = length(columns))
  # A trial on every twelfth day picks the fastest peer.
  trials <- lapply(peer_fits[peers], function(fit) {
    function() peer_backtest(fit, columns, seq(6L, 252L, 12L))
  })
  seconds <- do.call(time_in_turns, c(trials, rounds = 2L))
  message(toString(sprintf("%s %.2f s", peers, seconds)))
  fastest <- peers[[which.min(seconds)]]
  theirs <- function() peer_backtest(peer_fits[[fastest]], columns)
  # The peers have no floor, so the days on which ours binds are not comparable.
  days <- as.data.frame(ours(), what = "days")
  same <- (days$lag == theirs())[!days$floored]
  message(sum(same, na.rm = TRUE), " of ", length(same), " similar days agree")
  check_agreement(sum(same, na.rm = TRUE), length(same), 0)
  speed_row(job, ours, theirs, paste(fastest, "and a vectorised search"), 25, rounds = 3L)
}

# HiddenMarkov fits one sequence only.
rbind(
  backtest_row("252 days, four sequences", fields, c("depmixS4", "RcppHMM")),
  backtest_row("252 days, the close alone", "close", names(peer_fits))
)
