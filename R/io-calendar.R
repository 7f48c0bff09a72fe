# The names of the months, without their accents.

month_names <- list(
  English = tolower(month.name),
  Danish = "januar februar marts april maj juni juli august september oktober november december",
  Dutch = "januari februari maart april mei juni juli augustus september oktober november december",
  French = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
  German = "januar februar marz april mai juni juli august september oktober november dezember",
  Italian = "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre
    dicembre",
  Norwegian = "januar februar mars april mai juni juli august september oktober november desember",
  Portuguese = "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro
    dezembro",
  Spanish = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre
    diciembre",
  Swedish = "januari februari mars april maj juni juli augusti september oktober november december"
)

# The month of each name, and of its first three or four letters unless two months share them.
month_numbers <- local({
  full <- unlist(strsplit(unlist(month_names, use.names = FALSE), "\\s+"))
  words <- c(full, substr(full, 1L, 4L), substr(full, 1L, 3L))
  months <- rep_len(1:12, length(words))
  clear <- !words %in% words[months != months[match(words, words)]] & !duplicated(words)
  c(stats::setNames(months, words)[clear], janner = 1L, maerz = 3L, mrz = 3L, mrt = 3L)
})

month_hint <- "Months are read by name in {names(month_names)}. Write others as numbers."

without_accents <- function(text) {
  wide <- beyond_ascii(text)
  accented <- "\u00e4\u00c4\u00e7\u00c7\u00e9\u00c9\u00fb\u00db\u00a0"
  replace(text, wide, chartr(accented, "aAcCeEuU ", text[wide]))
}

# Labels such as "Set 10" and "Gen 2020", with no other month beside them.
only_like_months <- function(text) {
  length(text) > 0L && all(grepl("(?i)^(set|gen|out|mag|des|marco)[- ]?\\d+$", text, perl = TRUE))
}
