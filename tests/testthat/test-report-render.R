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
  losses <- round(danish_fire$loss[1:300], 2L)
  heading <- "<b>|{x}$1$\u00fc"
  path <- file_of(paste0(heading, ";id"), paste0(sub(".", ",", losses, fixed = TRUE), ";", 1:300))
  page <- estimation_report(
    path, new_page(), "losses", level = 0.99, threshold = 5.005, draws = 100
  )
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

marked_title <- "<b>*a*_b_ $1$ \\x & [c](d) `r 1` #1 50% Z\u00fcrich"

marked_report <- function(ending, frame = parent.frame()) {
  cells <- cells_of("GenIns")[7:10, 1:4]
  path <- file_of(
    "AY;1;2;3;4",
    paste(c("<i>", "a|b", "{x}", "R&D"), apply(cells, 1L, paste, collapse = ";"), sep = ";")
  )
  output <- withr::local_tempfile(fileext = ending, .local_envir = frame)
  suppressWarnings(classes = "estrisk_warning_guess", estimation_report(
    path, output, "triangle",
    draws = 100, title = marked_title, author = "A^2 ~B~", currency = "US$"
  ))
}

expect_plain_text <- function(text) {
  text <- gsub("\\s+", " ", paste(text, collapse = " "))
  reserve <- rounded_text(reserve(fit_chain_ladder(cells_of("GenIns")[7:10, 1:4])))
  for (part in c(
    sub("`r 1`.*", "", marked_title), "#1 50% Z\u00fcrich", "~B~", "<i>", "a|b", "{x}", "R&D",
    paste0("US$", reserve)
  )) {
    expect_match(text, part, fixed = TRUE)
  }
}

test_that("the user's text stays text on a page and in Word", {
  skip_on_cran()
  for (ending in c(".html", ".docx")) {
    text <- withr::local_tempfile(fileext = ".txt")
    rmarkdown::pandoc_convert(marked_report(ending), "plain", output = text, options = "-s")
    expect_plain_text(readLines(text, encoding = "UTF-8"))
  }
})

test_that("and in a PDF", {
  skip_on_cran()
  skip_if_not(has_latex() && nzchar(Sys.which("pdftotext")), "LaTeX or pdftotext is absent")
  expect_plain_text(system2("pdftotext", c(shQuote(marked_report(".pdf")), "-"), stdout = TRUE))
})

test_that("a PDF without LaTeX is refused before any work", {
  skip_if(nzchar(tinytex::tinytex_root(error = FALSE)), "TinyTeX needs no search path")
  withr::local_envvar(PATH = "")
  output <- withr::local_tempfile(fileext = ".pdf")
  expect_refused(
    estimation_report("absent.csv", output), "needs LaTeX.*docx", "estrisk_error_package"
  )
})

test_that("a draft's file and the page of ledgers may be named from the working folder", {
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  utils::write.csv(danish_fire[1:200, ], "losses.csv", row.names = FALSE)
  draft <- rmarkdown::draft("mine.Rmd", "estimation-risk-report", "estrisk", edit = FALSE)
  parameters <- list(path = "losses.csv", draws = 100, to = "1980-06")
  page <- rmarkdown::render(draft, params = parameters, envir = new.env(), quiet = TRUE)
  expect_match(page_text(page), paste(sum(danish_fire$date < "1980-07-01"), "losses"), fixed = TRUE)
  expect_identical(
    replication_report("ledgers.html", "misestimation"), normalizePath("ledgers.html")
  )
})
