# Text that is the same under every locale and option. In a Turkish locale, tolower() and the
# case-blind regular expressions do not pair I with i, and paste() follows the option OutDec.

capital_letters <- c(
  0x41:0x5a, 0xc0:0xd6, 0xd8:0xde, 0x391:0x3a1, 0x3a3:0x3a9, 0x410:0x42f, 0x400:0x40f,
  seq(0x100, 0x12e, 2), seq(0x139, 0x147, 2), seq(0x14a, 0x176, 2), seq(0x179, 0x17d, 2), 0x130
)
small_letters <- capital_letters + rep(c(32, 80, 1, 0x69 - 0x130), c(112L, 16L, 58L, 1L))

# Most text has no capital and no accent, and is returned at once.
lower_case <- function(text) {
  text <- enc2utf8(as.character(text))
  if (!any(grepl("[^\\x01-@[-\\x7f]", text, perl = TRUE, useBytes = TRUE))) {
    return(text)
  }
  sound <- validUTF8(text)
  lowered <- chartr(intToUtf8(capital_letters), intToUtf8(small_letters), text[sound])
  replace(text, sound, tolower(lowered))
}

# Whether each text holds the pattern, which is in lower case, in any letter case.
matches <- function(text, pattern) grepl(pattern, lower_case(text), perl = TRUE)

is_among <- function(text, words) lower_case(text) %in% lower_case(words)

# Runs `code` under R's default options for writing numbers.
with_plain_numbers <- function(code) {
  if (!identical(options("OutDec", "scipen", "digits"), plain_numbers_options)) {
    previous <- options(plain_numbers_options)
    on.exit(options(previous))
  }
  code
}

plain_numbers_options <- list(OutDec = ".", scipen = 0, digits = 7L)

# These two hide base R's throughout the package, so that no name or label follows those options.
paste <- function(...) with_plain_numbers(base::paste(...))
paste0 <- function(...) with_plain_numbers(base::paste0(...))

# format() cannot be hidden in that way, because the package has methods of it.
format_plain <- function(...) with_plain_numbers(format(...))

# R puts off as.character() of numbers until the text is used, but not paste0().
as_label <- function(x) {
  if (is.numeric(x)) replace(paste0(x), is.na(x), NA) else as.character(x)
}

check_text <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (rlang::is_missing(x) || !rlang::is_string(x)) {
    abort_input("{.arg {arg}} must be one piece of text.", call = call)
  }
}
