needed <- skip_if_not_installed("readxl")
saved <- function(...) {
  path <- tempfile(fileext = ".csv")
  writeLines(c(...), path)
  path
}
rates <- saved("Rates", "Date;Rate", "03/04/2021;1,5", "04/04/2021;2,5", "Source: invented")
paid <- saved("Year,Lag,Paid", "2021,1,100", "2021,2,160", "2022,1,110")
workbook <- test_path("fixtures", "rates.xlsx")

allowing(
  read_series(
    rates, "rate", "date",
    encoding = "UTF-8", delimiter = ";", decimal = ",", date_order = "dmy", na = "-999", skip = 1,
    last_line = 4
  ),
  na = "text"
)
read_records(paid, text = "year")
read_records(workbook, sheet = 2)
read_triangle(paid, "year", "lag", "paid")
read_triangle(paid, range = "A1:C4", valuation = 2022, development_period = "year")
