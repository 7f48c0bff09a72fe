# EM iterations of a Gaussian hidden Markov model on 100,000 points, on one thread. Every package
# makes the same iterations from the same start. Returns are in per cent, as RcppHMM refuses small
# variances. The baseline is whichever peer is fastest in a first run.
need_peers(c("HiddenMarkov", "depmixS4", "RcppHMM"))
iterations <- 40L

chain <- function(states, stay, widest) {
  moves <- diag(stay, states) + (1 - stay) / states
  sd <- seq(0.6, widest, length.out = states)
  hmm_model(rep(1 / states, states), moves, seq(0.1, -0.1, length.out = states), sd)
}

our_em <- function(x, start, max_iter = iterations) {
  fit <- suppressWarnings(fit_hmm(x, start = start, max_iter = max_iter, tol = 0))
  c(fit$mean, fit$sd)
}

peers <- list(
  HiddenMarkov = function(x, start) {
    model <- HiddenMarkov::dthmm(
      x, start$transition, start$initial, "norm", list(mean = start$mean, sd = start$sd)
    )
    control <- HiddenMarkov::bwcontrol(iterations, tol = -Inf, prt = FALSE, posdiff = FALSE)
    unlist(HiddenMarkov::BaumWelch(model, control)$pm)
  },
  depmixS4 = function(x, start) {
    model <- depmixS4::depmix(
      x ~ 1, data.frame(x),
      nstates = start$states, instart = start$initial, trstart = t(start$transition),
      respstart = rbind(start$mean, start$sd)
    )
    # It counts its iterations from 0.
    control <- depmixS4::em.control(maxit = iterations - 1L, tol = 1e-300, random.start = FALSE)
    utils::capture.output(fit <- depmixS4::fit(model, emcontrol = control, verbose = FALSE))
    c(matrix(utils::tail(depmixS4::getpars(fit), 2L * start$states), ncol = 2L, byrow = TRUE))
  },
  RcppHMM = function(x, start) {
    model <- RcppHMM::verifyModel(list(
      Model = "GHMM", StateNames = letters[seq_len(start$states)], A = start$transition,
      Mu = t(start$mean), Sigma = array(start$sd^2, c(1L, 1L, start$states)), Pi = start$initial
    ))
    utils::capture.output(fit <- RcppHMM::learnEM(
      model, array(x, c(1L, length(x), 1L)),
      iter = iterations, delta = 1e-300, print = FALSE
    ))
    c(fit$Mu, sqrt(fit$Sigma))
  }
)

em_row <- function(states) {
  x <- c(simulate(chain(states, 0.95, 3), seed = 1, horizon = 1e5))
  start <- chain(states, 0.8, 2)
  ours <- our_em(x, start)
  seconds <- vapply(names(peers), function(name) {
    time <- system.time(theirs <- peers[[name]](x, start))
    # RcppHMM's iterates differ a little from those of the other three, and meet them at the limit.
    check_agreement(ours, theirs, if (name == "RcppHMM") 2e-3 else 1e-7)
    time[["user.self"]] + time[["sys.self"]]
  }, numeric(1L))
  fastest <- names(which.min(seconds))
  speed_row(
    sprintf("%d EM iterations, 100,000 points, %d states", iterations, states),
    function() our_em(x, start), function() peers[[fastest]](x, start), fastest, 25,
    rounds = 3L
  )
}

# The same samples, start and stopping rule. The peer is handed its samples, and we draw ours.
bootstrap_row <- function(draws = 100L) {
  dax <- as.double(EuStockMarkets[, "DAX"])
  fit <- fit_hmm(100 * diff(dax) / utils::head(dax, -1L))
  samples <- simulate(fit, draws, seed = 1)
  control <- HiddenMarkov::bwcontrol(1000L, tol = 1e-8, prt = FALSE, posdiff = FALSE)
  theirs <- function() {
    t(apply(samples, 2L, function(x) {
      model <- HiddenMarkov::dthmm(
        x, 0.98 * fit$transition + 0.01, c(0.5, 0.5), "norm", list(mean = fit$mean, sd = fit$sd)
      )
      unlist(HiddenMarkov::BaumWelch(model, control)$pm)
    }))
  }
  ours <- function() as.matrix(estimation_risk(fit, coef, draws = draws, seed = 1))[, 1:4]
  check_agreement(ours(), theirs(), 1e-4)
  job <- sprintf("%d bootstrap refits, 1,859 points, 2 states", draws)
  speed_row(job, ours, theirs, "HiddenMarkov", 100, rounds = 3L)
}

speeds <- rbind(em_row(2L), em_row(4L), bootstrap_row())
long <- c(simulate(chain(2L, 0.95, 3), seed = 1, horizon = 1e7))
# The working memory of a million points fits in the processor's cache. That of five million
# does not.
growth_row <- function(points, label) {
  short <- long[seq_len(points)]
  seconds <- time_in_turns(
    function() our_em(long, chain(2L, 0.8, 2)), function() our_em(short, chain(2L, 0.8, 2)),
    rounds = 3L
  )
  ratio <- seconds[[1L]] / seconds[[2L]]
  result_row(
    "40 EM iterations, 10 million points", "time ratio", ratio, paste("about", 1e7 / points),
    ratio < 1.2e7 / points, label, seconds
  )
}
rbind(
  speeds, growth_row(1e6, "1 million"), growth_row(5e6, "5 million"),
  memory_row("Fit to 10 million points, 4 states", target = 2000, peak_memory({
    truth <- hmm_model(rep(0.25, 4), diag(0.96, 4) + 0.01, 0, c(0.3, 1, 3, 9) / 100)
    options(cli.progress_show_after = Inf)
    fit <- fit_hmm(c(simulate(truth, seed = 1, horizon = 1e7)), start = truth, tol = 1e-3)
  }))
)
