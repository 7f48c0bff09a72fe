# Runs the README's example, and rewrites its output and its picture.
source("tools/setup.R")
install_estrisk()

lines <- readLines("README.md")
first <- match("```r", lines)
last <- first + match("```", lines[-seq_len(first)])
code <- grep("^#>", lines[(first + 1L):(last - 1L)], value = TRUE, invert = TRUE)

options(digits = 4L)
grDevices::png("man/figures/readme.png", width = 7, height = 3.2, units = "in", res = 100)
shown <- lapply(code, function(line) {
  c(line, sprintf("#> %s", utils::capture.output(eval(str2lang(line), globalenv()))))
})
invisible(grDevices::dev.off())
writeLines(c(lines[seq_len(first)], unlist(shown), lines[last:length(lines)]), "README.md")
