path <- tempfile(fileext = ".csv")
written <- write.csv(fed_yields[1:60, c("date", "m3")], path, row.names = FALSE)

report_data(path, kind = "rates", value = "m3", percent = FALSE)
report_data(path)

page <- tempfile(fileext = ".html")
ready <- skip_without_pandoc()
estimation_report(path, page, draws = 100)
replication_report(page, "misestimation")
