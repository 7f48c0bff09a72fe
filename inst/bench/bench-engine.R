# Normal variates on one thread, into a new R vector, on each instruction set.
count <- 1e7
normals <- function() estrisk:::draw_variates("normal", count, seed = 1)
check_agreement(quantile(normals(), 1:9 / 10), quantile(rnorm(count), 1:9 / 10), 0.004)

do.call(rbind, lapply(engine_info()$simd_available, function(simd) {
  speed_row(
    paste("10 million normals, one thread,", simd),
    under_options(normals, estrisk.threads = 1L, estrisk.simd = simd),
    function() rnorm(count), "rnorm()",
    target = if (simd == "avx2") 10 else NA
  )
}))
