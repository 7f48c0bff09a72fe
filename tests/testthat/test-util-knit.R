skip_if_not_installed("knitr")

knitted <- function(x) strsplit(as.character(knitr::knit_print(x)), "\n")[[1L]]

test_that("a knitted result is a table of the numbers that it prints", {
  risk <- estimation_risk(normal_fit, mean_of, method = "delta")
  lines <- knitted(risk)
  expect_identical(lines[[3L]], "**Estimation risk of mean&#95;of**\\")
  expect_identical(grep("^\\|", lines, value = TRUE), c(
    "||estimate|se|2.5%|97.5%|", "|:-------|--------:|------:|-----:|-----:|",
    "|mean&#95;of|10.00|0.5000|9.020|10.98|"
  ))
})

test_that("every fit, its summary and its risk knit with every number that they print", {
  numbers <- function(lines) unlist(regmatches(lines, gregexpr("\\d+\\.\\d+", lines)))
  for (case in every_fit()) {
    for (x in list(case$fit, summary(case$fit), risk_of_case(case, case$fit$methods[[1L]]))) {
      lines <- knitted(x)
      expect_match(lines, "^\\|[-:|]+\\|$", all = FALSE)
      expect_setequal(numbers(lines), numbers(utils::capture.output(print(x))))
    }
  }
})

test_that("names stay text through pandoc", {
  skip_without_pandoc()
  labels <- c(marked_labels, "1. one", "- dash", "a--b...", "\\(x\\)", "[a](b)", "@key", "`r 1`")
  estimates <- stats::setNames(seq_along(labels), labels)
  fit <- as_fit(estimates, diag(length(labels)))
  folder <- withr::local_tempdir()
  source <- file.path(folder, "page.md")
  blocks <- c(knitted(fit), as_markdown(lapply(labels, function(text) list(text = c("", text)))))
  writeLines(enc2utf8(blocks), source, useBytes = TRUE)
  page <- file.path(folder, "page.html")
  rmarkdown::pandoc_convert(
    source, "html", rmarkdown::from_rmarkdown(), page, options = "--wrap=none"
  )
  html <- paste(readLines(page, encoding = "UTF-8"), collapse = "\n")
  for (label in as_html(labels)) {
    expect_match(html, paste0(">", label, "</td>"), fixed = TRUE)
    expect_match(html, paste0("<p>", label, "</p>"), fixed = TRUE)
  }
})

test_that("a long table is cut with a line that says so", {
  lines <- knitted(as_table(data.frame(year = 1801:2003, value = 1 / 3, gap = NA)))
  expect_length(grep("^\\|\\d", lines), 200L)
  expect_identical(intersect(lines, "|2000|0.3333||"), "|2000|0.3333||")
  expect_match(lines, "and 3 more rows", all = FALSE)
})

test_that("inline code gets a plain number, and LaTeX the console's layout", {
  chance <- prob_understated(estimation_risk(normal_fit, mean_of, method = "delta"), 0.05)
  expect_equal(unname(knitr::knit_print(chance, inline = TRUE)), stats::pnorm(-1))
  previous <- knitr::opts_knit$get("out.format")
  withr::defer(knitr::opts_knit$set(out.format = previous))
  knitr::opts_knit$set(out.format = "latex")
  expect_output(knitr::knit_print(normal_fit), "mean +10.00")
})

test_that("theme_estrisk() colours a plot of the user's", {
  plot <- ggplot2::ggplot(data.frame(x = 1:2, kind = c("a", "b"))) +
    ggplot2::geom_point(ggplot2::aes(x, x, colour = kind)) +
    theme_estrisk()
  expect_identical(ggplot2::layer_data(plot)$colour, c("#0072B2", "#D55E00"))
})
