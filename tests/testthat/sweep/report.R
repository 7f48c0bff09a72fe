path <- tempfile(fileext = ".csv")
written <- write.csv(fed_yields[1:60, c("date", "m3")], path, row.names = FALSE)

report_data(path, kind = "rates", value = "m3", percent = FALSE)
report_data(path)
report_data(path, from = 1983, to = "1986-06")

page <- tempfile(fileext = ".html")
ready <- skip_without_pandoc()
allowing(
  estimation_report(path, page, draws = 100),
  title = "text", author = "text", currency = "text"
)
replication_report(page, "misestimation")
