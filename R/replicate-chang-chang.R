# The ledger of Chang and Chang's paper.

recompute_chang_chang <- function(seed) {
  reinsurer <- function(lambda = 0.5, sdlog = 0.5, assets = 130, liabilities = 100) {
    reinsurer_model(compound_model(lambda, loss_model("lognormal", 2, sdlog)), assets, liabilities)
  }
  # `draws` is the number of the paper's plain paths that would be as accurate as our estimate.
  priced <- function(item, model, attachment = 10, cap = 90) {
    ours <- layer_price(model, attachment, cap, 3, 0.4, seed = seed)
    plain <- layer_price(model, attachment, cap, 3, 0.4, "plain", paths = 1e5, seed = seed)
    ledger_rows(item, ours$estimate, ours$mc_se, 1e5 * (plain$mc_se / ours$mc_se)^2)
  }
  layers <- expand.grid(cap = seq(60, 90, 5), attachment = seq(10, 30, 5))
  cases <- expand.grid(assets = c(110, 130, 150), lambda = c(0.5, 1, 2), sdlog = c(0.5, 1, 2))
  table_3 <- Map(cases$lambda, cases$sdlog, cases$assets, f = function(lambda, sdlog, assets) {
    item <- sprintf("Table 3: lambda = %g, sigma = %g, V/L = %g", lambda, sdlog, assets / 100)
    priced(item, reinsurer(lambda, sdlog, assets))
  })
  # Leaving out -sigma^2 T / 2 is the same as starting that much higher.
  base <- function(...) priced("", reinsurer(...))$computed
  as_printed <- base(assets = 130 * exp(1.5 * 0.05^2), liabilities = 100 * exp(1.5 * 0.02^2))
  rbind(
    priced(
      sprintf("Table 2: A = %g, M = %g", layers$attachment, layers$cap), reinsurer(),
      layers$attachment, layers$cap
    ),
    do.call(rbind, table_3),
    ledger_rows("Formula: the price under eq. A2 and A4", base(), formula = as_printed)
  )
}
