skip_without_pandoc()

new_page <- function(frame = parent.frame()) {
  withr::local_tempfile(fileext = ".html", .local_envir = frame)
}

bold <- function(x) paste0("<strong>", format(signif(x, 4L), big.mark = ","), "</strong>")

test_that("the template renders as it is, into one file that holds the figure", {
  folder <- withr::local_tempdir()
  draft <- rmarkdown::draft(
    file.path(folder, "mine.Rmd"), "estimation-risk-report", "estrisk", edit = FALSE
  )
  page <- rmarkdown::render(draft, envir = new.env(), quiet = TRUE)
  expect_setequal(list.files(folder), c("mine.Rmd", "mine.html"))
  fit <- fit_vasicek(fed_yields$m3[1:320])
  expect_match(page_text(page), bold(scr(fit, zero_bonds(10, bond_price(fit, 10)))), fixed = TRUE)
  outside <- "<(img|script|link)[^>]* (src|href)=\"(?!data:)"
  expect_identical(grep(outside, readLines(page), perl = TRUE, value = TRUE), character())
})

test_that("a report on a user's losses has their figure, and their heading as text", {
  skip_if_not_installed("readr")
  losses <- round(danish_fire$loss[1:300], 2L)
  heading <- "<b>|{x}$1$\u00fc"
  path <- file_of(paste0(heading, ";id"), paste0(sub(".", ",", losses, fixed = TRUE), ";", 1:300))
  page <- estimation_report(path, new_page(), level = 0.99, threshold = 5.005, draws = 100)
  expect_match(page_text(page), bold(value_at_risk(fit_pot(losses, 5.005), 0.99)), fixed = TRUE)
  expect_match(page_text(page), as_html(heading), fixed = TRUE)
})

test_that("a report on a triangle has its reserve", {
  skip_on_cran()
  page <- estimation_report(output = new_page(), kind = "triangle", draws = 100)
  expect_match(page_text(page), "<strong>2,238,000</strong>", fixed = TRUE)
})

test_that("a report that fails leaves the last one as it was", {
  page <- new_page()
  writeLines("the last report", page)
  expect_error(
    suppressMessages(estimation_report(output = page, kind = "losses", threshold = 1e6)),
    class = "estrisk_error_input"
  )
  expect_identical(readLines(page), "the last report")
  expect_error(estimation_report(output = "losses.csv"), "html", class = "estrisk_error_input")
  expect_error(
    estimation_report(output = file.path(page, "a.html")), "folder", class = "estrisk_error_input"
  )
})

test_that("the page of ledgers has every row, the seed and the versions", {
  text <- page_text(replication_report(new_page(), "misestimation", seed = 4711))
  ledger <- replicate_paper("misestimation", seed = 4711)
  verdict <- paste0(">(", paste(unique(ledger$verdict), collapse = "|"), ")[^<]*</td>")
  expect_length(gregexpr(verdict, text)[[1L]], nrow(ledger))
  expect_match(text, "Seed 4711", fixed = TRUE)
  expect_match(text, paste0(">", utils::packageVersion("estrisk"), "</td>"), fixed = TRUE)
})

test_that("a file and a page may be named from the working folder", {
  withr::local_dir(withr::local_tempdir())
  dir.create("my data")
  utils::write.csv(danish_fire[1:200, ], "my data/losses.csv", row.names = FALSE)
  page <- estimation_report("my data/losses.csv", "losses.html", draws = 100)
  expect_identical(page, normalizePath("losses.html"))
  expect_match(page_text(page), "200 losses", fixed = TRUE)
})
