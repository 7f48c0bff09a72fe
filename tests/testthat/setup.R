# ESTRISK_TEST_SIMD runs the tests on another instruction set.
withr::local_options(
  estrisk.simd = Sys.getenv("ESTRISK_TEST_SIMD", "auto"), cli.progress_show_after = Inf,
  .local_envir = testthat::teardown_env()
)
