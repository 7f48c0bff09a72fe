# The ledger of Peters, Targino and Wuthrich's paper.

recompute_peters_targino <- function(seed) {
  rbind(sst_capital_rows(seed), sst_copula_rows(), sst_stage_rows(seed), sst_reserve_rows(seed))
}

sst_capital_rows <- function(seed) {
  capital <- allocate_capital(estrisk::sst_company, seed = seed)
  item <- function(column) paste0("Table 2, ", column, ": ", capital$risk)
  total <- capital[nrow(capital), ]
  rbind(
    ledger_rows(item("expectation"), capital$mean),
    ledger_rows(item("standalone ES"), capital$standalone),
    ledger_rows(item("marginalised ES"), capital$estimate, capital$mc_se),
    ledger_rows("Table 2, SCR: marginalised", total$scr, total$mc_se),
    ledger_rows(
      c(item("conditional ES"), "Table 2, SCR: conditional", "Section 10, SCR: empirical Bayes"), NA
    )
  )
}

sst_copula_rows <- function() {
  copula <- company_model(estrisk::sst_company$parts, estrisk::sst_correlation)$copula[1:18, 1:18]
  pairs <- which(upper.tri(copula), arr.ind = TRUE)
  labels <- matrix(rownames(copula)[pairs], ncol = 2L)
  # The Pearson correlation of two lognormals at the ends of the copula's range.
  bound <- function(first, second, side) {
    product <- function(x) exp((first + side * second) * x + stats::dnorm(x, log = TRUE))
    moment <- stats::integrate(product, -20, 20, rel.tol = 1e-10)$value
    (moment / exp((first^2 + second^2) / 2) - 1) / sqrt(expm1(first^2) * expm1(second^2))
  }
  rbind(
    ledger_rows(
      sprintf("Table %d: %s, %s", 7L + rowSums(pairs > 9L), labels[, 1L], labels[, 2L]),
      copula[pairs]
    ),
    ledger_rows(
      paste("Appendix B:", c("lowest, sdlog 2 and 2", paste("highest, sdlog 1 and", 2:4))),
      mapply(bound, c(2, 1, 1, 1), c(2, 2:4), c(-1, 1, 1, 1))
    )
  )
}

# The paper's stages run past 99%, so the sampler is sent further still.
sst_stage_rows <- function(seed) {
  company <- company_model(estrisk::sst_company$parts[1:2])
  do.call(rbind, Map(c(0.4, 0.5, 0.7), c(6L, 7L, 13L), f = function(keep, count) {
    run <- allocate_capital(
      company, 0.999, "smc", 1000, seed, "paper", particles = 100, keep = keep
    )
    stage <- seq_len(count)
    ledger_rows(
      sprintf("Table 10: p0 = %g, stage %d", keep, stage), attr(run, "stages")$level[stage]
    )
  }))
}

sst_reserve_rows <- function(seed, count = 100L) {
  lines <- estrisk::sst_lines
  seeds <- matrix(derive_seeds(seed, count * nrow(lines)), count)
  reserves <- vapply(seq_len(nrow(lines)), function(i) {
    vapply(seeds[, i], function(own) {
      triangle <- simulate_triangle(
        lines$reserve[[i]], lines$pattern[[i]], lines$sd[[i]], lines$cv[[i]],
        seed = own
      )
      reserve(suppressWarnings(fit_chain_ladder(triangle, NULL), classes = "estrisk_warning"))
    }, 1)
  }, numeric(count))
  ledger_rows(
    paste("Table 1: reserve of line", seq_len(nrow(lines))), colMeans(reserves),
    apply(reserves, 2L, stats::sd) / sqrt(count)
  )
}
