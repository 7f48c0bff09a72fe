# Installs what is missing and the package, then runs Karam and Planchet's study.
source("tools/setup.R")
install_estrisk()

library(estrisk)
options(width = 100L)
heading <- function(text) cat("\n== ", text, "\n\n", sep = "")

heading("The fit: three-month Treasury yields, January 1982 to August 2008")
fit <- fit_vasicek(fed_yields[1:320, c("date", "m3")])
print(fit)

heading("The SCR of a ten-year zero-coupon bond bought at 0.678")
bonds <- zero_bonds(maturity = 10, price = 0.678)
cat(sprintf("Market price of risk %.4f\n", market_price_of_risk(fit, bonds)))
cat(sprintf("SCR at 99.5%% %.5f\n", scr(fit, bonds)))

heading("Its estimation risk")
risk <- estimation_risk(fit, scr, bonds, draws = 1e5, seed = 1)
print(risk)
cat("\n")
print(prob_understated(risk, by = 0.03))

heading("The paper's ledger")
print(replicate_paper("karam-planchet"))

path <- file.path("output", "karam-planchet.png")
dir.create(dirname(path), showWarnings = FALSE)
ggplot2::ggsave(path, autoplot(risk), width = 7, height = 4, dpi = 120)
engine <- engine_info()
heading(sprintf("Saved %s (threads: %d, instruction set: %s)", path, engine$threads, engine$simd))
