# The rows of Mildenhall's ledger that need the panel of insurers.

# Table 1 and section 7. Nothing here is simulated.
mildenhall_panel_rows <- function(seed) {
  stored <- read_replication("mildenhall")
  tables <- stored[grepl("^Figure [789], ", stored$item), ]
  printed <- stats::setNames(parse_printed(tables$printed)$value, tables$item)
  lines <- unique(sub(":.*", "", tables$item))
  model <- volume_model("IM4", sigma2 = 1, tau2 = 0.5, contagion = 0.5)
  rbind(
    ledger_rows(
      "Formula: Table 1, volatility of IM4", volatility(model, 10, 2),
      formula = sqrt(1 / 20 + 1.5^2 * 0.5 / 2 + 0.5)
    ),
    do.call(rbind, lapply(lines, mildenhall_anova_rows, printed)),
    ledger_rows(grep("^(Figure 10|Table 6), ", stored$item, value = TRUE), NA),
    mildenhall_band_rows()
  )
}

# What follows from one line's printed sums of squares, degrees of freedom and F ratios.
mildenhall_anova_rows <- function(line, printed) {
  item <- function(...) paste0(line, ": ", paste(...))
  given <- function(...) unname(printed[item(...)])
  effects <- c("year", "adjusted company", "adjusted year", "company")
  squares <- given("SS", effects)
  df <- given("df", c("year", "company", "year", "company"))
  residual <- given("SS residual")
  df_residual <- given("df residual")
  total <- sum(squares[1:2]) + residual
  df_total <- sum(df[1:2]) + df_residual
  errors <- c(residual / df_residual, total / df_total)
  tukey <- given("SS Tukey")
  p_value <- function(statistic, df, df_error) {
    stats::pf(statistic, df, df_error, lower.tail = FALSE)
  }
  inputs <- c(
    item("SS", c(effects, "residual", "Tukey")), item("df", c("year", "company", "residual"))
  )
  rbind(
    ledger_rows(inputs, NA),
    ledger_rows(
      item(c("SS total", "df total", "SS after Tukey", "R2")),
      c(total, df_total, residual - tukey, 1 - residual / total)
    ),
    ledger_rows(item("MS", c(effects, "residual", "total")), c(squares / df, errors)),
    ledger_rows(item("SD", c("residual", "total")), sqrt(errors)),
    ledger_rows(
      item("F", c(effects, "Tukey")),
      c(squares / df / errors[[1L]], tukey * (df_residual - 1) / (residual - tukey))
    ),
    ledger_rows(
      item("p of printed F", c(effects, "Tukey")),
      p_value(given("F", c(effects, "Tukey")), c(df, 1), df_residual - c(0, 0, 0, 0, 1))
    )
  )
}

mildenhall_band_rows <- function() {
  cells <- estrisk::auto_volatility
  cells$size <- cut(cells$premium, c(3e3, 2e4, 2e5, Inf), c("$3M-20M", "$21M-200M", "over $200M"))
  summarise <- function(name, statistic) {
    table <- stats::aggregate(cv ~ years + size, cells, statistic)
    ledger_rows(sprintf("Figure 15, %s: %s, t = %d", table$size, name, table$years), table$cv)
  }
  rbind(summarise("average", mean), summarise("SD", stats::sd))
}
