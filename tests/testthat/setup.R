# ESTRISK_TEST_SIMD runs the tests on another instruction set.
withr::local_options(
  estrisk.simd = Sys.getenv("ESTRISK_TEST_SIMD", "auto"), cli.progress_show_after = Inf,
  # A backtrace costs more than most of the calls that the tests see refused.
  "rlang:::disable_trace_capture" = TRUE,
  .local_envir = testthat::teardown_env()
)
