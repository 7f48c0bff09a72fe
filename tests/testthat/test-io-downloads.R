days <- as.Date(c("2021-01-15", "2021-02-15", "2021-03-15"))
prices <- c(1.5, NA, 2.25)
rows <- c("2021-01-15,1.5", "2021-02-15,", "2021-03-15,2.25")

# `said` is part of the message, or NA for none.
expect_download <- function(lines, name, said = NA, value = NULL) {
  path <- file_of(lines)
  expect_message(read <- read_series(path, value), said)
  expect_identical(read, stats::setNames(data.frame(days, prices), c("date", name)))
}

test_that("FRED's files are read as they come", {
  expect_download(c("observation_date,DGS10", rows), "dgs10")
  expect_download(c("DATE,DGS10", sub(",$", ",.", rows)), "dgs10")
  sheet <- c("FRED Graph Observations,", ",", "DGS10,\"A yield, Percent\"", "Frequency: Daily,")
  expect_download(c(sheet, "observation_date,DGS10", sub(",$", ",#N/A", rows)), "dgs10", "titles")
  notes <- c("Title:       A yield", "Notes:       See \"notes, 2016,", "", "DATE        VALUE")
  expect_download(c(notes, sub(",", "   ", sub(",$", ",.", rows))), "value", "above line 4")
  vintages <- c("realtime_start,realtime_end,date,value", paste0("2022-01-01,9999-12-31,", rows))
  expect_download(vintages, "value", "dated by", "value")
})

test_that("the H.15 is read with its series in columns or in rows", {
  columns <- c(
    "\"Series Description\",\"A yield, quoted on some basis\"", "\"Unit:\",\"Percent:_Per_Year\"",
    "\"Multiplier:\",\"1\"", "\"Currency:\",\"NA\"", "\"Unique Identifier: \",\"H15/H15/X\"",
    "\"Time Period\",\"X_N.B\"", sub(",$", ",ND", rows)
  )
  expect_download(columns, "x_n.b", "Multiplier")
  across <- c(
    paste0("\"Descriptions:\",\"Multiplier:\",\"Series Name:\",", paste(days, collapse = ",")),
    "\"A yield\",\"1\",X_N.B,1.5,ND,2.25", "\"Another\",\"1\",Y_N.B,3,4,5"
  )
  expect_download(across, "x_n.b", "across", "X_N.B")
  expect_refused(read_series(file_of(across, "\"Third\",\"1\",Z,3,x,5")), "line 4")
})

test_that("Yahoo's files and pages are read as they come", {
  file <- c("2021-01-15,1,1.5,100", "2021-02-15,null,null,null", "2021-03-15,2,2.25,300")
  expect_download(c("Date,Open,Adj Close,Volume", file), "adj_close", value = "Adj Close")
  one <- c("Price,Close,High", "Ticker,XY,XY", "Date,,", paste0(rows, ",3"))
  expect_download(one, "close", "Ticker", "close")
  two <- c("Price,Close,High,Close,High", "Ticker,XY,XY,Z,Z", "Date,,,,", paste0(rows, ",3,4,5"))
  expect_download(two, "close_xy", "Ticker", "Close XY")
  expect_download(two[c(2:1, 3:6)], "close_xy", "Ticker", "Close XY")
  page <- c(
    "Mar 16, 2021\t0.24 Dividend", "Mar 15, 2021\t2.25\t1,300", "Feb 15, 2021\t-\t-",
    "Feb 1, 2021\t4:1 Stock Splits\t4:1 Stock Splits", "Jan 15, 2021\t1.50\t1,100",
    "Jan 4, 2021\t1/5 Stock Split", "*A footnote."
  )
  for (close in c("Close*", "Close Close price adjusted for splits.")) {
    lines <- c(paste0("Date\t", close, "\tVolume"), page)
    expect_download(lines, "close", "dividends or splits: lines 2 .*5 .*7 ", "close")
  }
  ledger <- file_of("date,entry,cash", "2021-01-04,0.24 Dividend,", "2021-01-05,Sale,5")
  expect_identical(read_records(ledger)$cash, c(NA, 5))
})

test_that("Nasdaq's files are read as they come", {
  new <- c(
    "Date,Close/Last,Volume", "03/15/2021,$2.25,300", "02/15/2021,N/A,N/A", "01/15/2021,$1.50,100"
  )
  expect_download(new, "close/last", value = "close/last")
  expect_download(gsub(",", ", ", new), "close/last", value = "close/last")
  old <- c("date,close", "16:00,2.5", rev(chartr("-", "/", rows)))
  expect_download(paste0("\"", sub(",", "\",\"", old), "\""), "close", "no date: line 2")
})
