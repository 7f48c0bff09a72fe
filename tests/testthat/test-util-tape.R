odd_values <- c(-Inf, -40, -2, -1, -0.3, 0, 1e-20, 0.25, 0.5, 1, 2, 3, 7.5, 12, 60, 1e6, Inf, NaN)
in_r <- function(code, columns) as.double(suppressWarnings(eval(code, columns)))

for_each_simd <- function(f) {
  for (simd in engine_info()$simd_available) {
    withr::with_options(list(estrisk.simd = simd), f())
  }
}

test_that("each operation gives R's value, at infinite and missing values too", {
  grid <- as.list(expand.grid(x = odd_values, y = odd_values))
  codes <- alist(
    x + y, x - y, x * y, x / y, -x, +x, x^y, x^2, x^3, x^-1, x^0.5, x^0, exp(x), log(x), log(x, y),
    log1p(x), expm1(x), sqrt(x), abs(x), sign(x), floor(x), ceiling(x), log2(x), log10(x),
    lgamma(x), lfactorial(x), pnorm(x), qnorm(x), plogis(x), qlogis(x), sin(x), cos(x), tan(x),
    atan(x), pmin(x, y), pmax(x, y, 1), x < y, x <= y, x > y, x >= y, x == y, x != y, !x, x & y,
    x | y, is.na(x), ifelse(x, y, 2), ifelse(no = x, yes = y, test = x > 1),
    pnorm(x, log.p = TRUE), pnorm(x, lower.tail = FALSE, log.p = TRUE), plogis(x, log.p = TRUE),
    stats::qnorm(x, lower.tail = FALSE), 2 * pi
  )
  for_each_simd(function() {
    for (code in codes) {
      expected <- rep_len(in_r(code, grid), length(grid$x))
      expect_identical(differing(taped(code, grid), expected, 2e-13), integer(), deparse(code))
    }
  })
})

test_that("the gamma functions and the normal tail keep their digits over the whole range", {
  x <- c(10^seq(-150, 150, by = 0.37), seq(0.05, 30, by = 0.013), -seq(0.1, 9, by = 0.4))
  z <- c(-10^seq(1, 100, by = 0.1), seq(-40, 37, by = 0.07))
  for_each_simd(function() {
    expect_length(differing(taped(quote(lgamma(x)), list(x = x)), lgamma(x), 2e-14, 1), 0L)
    expected <- pnorm(z, log.p = TRUE)
    expect_length(differing(taped(quote(pnorm(z, log.p = TRUE)), list(z = z)), expected, 1e-14), 0L)
    found <- vapply(x[c(TRUE, logical(40L))], function(a) {
      unlist(expanded(quote(lgamma(a * one)), c(a = a), list(one = 1))[-1L])
    }, c(0, 0))
    some <- x[c(TRUE, logical(40L))]
    expect_length(differing(found[1L, ], digamma(some), 1e-13, 1), 0L)
    expect_length(differing(found[2L, ], trigamma(some), 1e-13), 0L)
  })
})

test_that("a law gives R's value for regular parameters, and never another number", {
  grid <- as.list(expand.grid(x = odd_values, a = odd_values, b = odd_values))
  regular <- grid$a %in% c(0.25, 2, 3, 60) & grid$b %in% c(0.25, 0.5)
  densities <- alist(
    dnorm(x, a, b), dlnorm(x, a, b), dexp(x, a), dgamma(x, a, b), dgamma(x, a, scale = b),
    dchisq(x, a), dweibull(x, a, b), dlogis(x, a, b), dcauchy(x, a, b), dt(x, a), df(x, a, b),
    dbeta(x, a, b), dunif(x, -b, a), dpois(x, a), dbinom(x, 4 * a, b), dnbinom(x, a, b),
    dnbinom(x, size = a, mu = b), dgeom(x, b)
  )
  tails <- alist(
    pnorm(x, a, b), plnorm(x, a, b), plogis(x, a, b), pexp(x, a), pweibull(x, a, b),
    qlogis(x, a, b), qexp(x, a), qweibull(x, a, b)
  )
  normal <- alist(qnorm(x, a, b), qlnorm(x, a, b))
  with_flags <- function(codes, ...) lapply(codes, rlang::call_modify, ...)
  codes <- c(
    densities, with_flags(densities, log = TRUE), tails, normal, quote(lbeta(a, b)),
    with_flags(c(tails, normal), lower.tail = FALSE), with_flags(tails, log.p = TRUE),
    with_flags(tails, lower.tail = FALSE, log.p = TRUE)
  )
  for (code in codes) {
    ours <- taped(code, grid)
    theirs <- in_r(code, grid)
    # R's dweibull() overflows on its way to these values, and its df() has no value at infinity.
    lost <- which(switch(rlang::call_name(code),
      dweibull = in_r(quote(abs(a * log(x / b))), grid) > 700 & grid$x > 0 & grid$x < Inf,
      df = grid$x == Inf,
      FALSE
    ))
    theirs[lost] <- ours[lost]
    wrong <- differing(ours, theirs, 1e-8, 1e-4)
    expect_identical(wrong[regular[wrong] | !is.na(ours[wrong])], integer(), deparse(code))
    expect_length(differing(ours[regular], theirs[regular], 1e-11, 1e-2), 0L)
  }
})

test_that("Student's and the negative binomial law reach their limits without noise", {
  grid <- as.list(expand.grid(x = c(0, 1, 7), size = 10^c(3, 8, 15, 100)))
  expect_equal(taped(quote(dt(x, size, log = TRUE)), grid), dt(grid$x, grid$size, log = TRUE))
  far <- lapply(grid, `[`, grid$size > 1e10)
  expect_equal(taped(quote(dnbinom(x, size, mu = 2)), far), dpois(far$x, 2), tolerance = 1e-12)
})

test_that("random formulas give R's values, at infinite and missing values too", {
  withr::local_seed(1)
  forms <- alist(
    A + B, A - B, A * B, A / B, -A, A^B, A^2, exp(A), log(A), log1p(A), expm1(A), sqrt(A), abs(A),
    pmin(A, B), pmax(A, B), lgamma(A), pnorm(A), qnorm(A), plogis(A), ifelse(x > A, B, C)
  )
  columns <- list(
    x = c(rnorm(60L), rep(c(Inf, -Inf, NaN, 0), 5L)),
    y = c(rexp(60L), rep(c(Inf, NA, -Inf, 0), 5L)),
    z = c(runif(60L), rep(c(1, Inf, NaN, -Inf, 0.3), 4L))
  )
  nudged <- lapply(columns, `*`, 1 + 1e-14 * c(1, -1, 2, 3))
  compared <- 0L
  for (i in 1:400) {
    code <- random_code(4L, forms, alist(x, y, z, x, y, z, 0.7, 3, -1.5))
    expected <- rep_len(in_r(code, columns), 80L)
    # Rows in which R's own answer hangs on the last digits of the data prove nothing.
    steady <- setdiff(1:80, differing(rep_len(in_r(code, nudged), 80L), expected, 1e-11))
    compared <- compared + length(steady)
    wrong <- differing(taped(code, columns), expected, 1e-9, 1e-5)
    expect_identical(intersect(wrong, steady), integer(), deparse1(code))
  }
  expect_gt(compared, 0.95 * 400 * 80)
})

test_that("the derivatives of random formulas are those of deriv()", {
  withr::local_seed(2)
  forms <- alist(
    A + B, A - B, A * B, A / (1 + B^2), -A, (0.5 + A^2)^pnorm(B), A^2, A^3, exp(-A^2), sin(A),
    log(a * exp(A)), log1p(A^2), expm1(pnorm(A)), sqrt(1 + A^2), lgamma(1 + A^2), atan(A), A / b
  )
  point <- c(a = 0.8, b = 1.3, c = -0.4)
  for (i in 1:80) {
    columns <- list(x = rnorm(sample(c(5L, 300L), 1L)))
    code <- bquote(.(random_code(3L, forms, alist(a, b, c, x, x, 0.7))) * (a + x))
    terms <- eval(deriv(code, names(point), hessian = TRUE), c(as.list(point), columns))
    expected <- list(
      value = sum(terms), gradient = unname(colSums(attr(terms, "gradient"))),
      hessian = unname(colSums(attr(terms, "hessian")))
    )
    expect_equal(unlist(expanded(code, point, columns)), unlist(expected), tolerance = 1e-11)
  }
})

test_that("the derivatives that D() lacks are those of differences", {
  columns <- list(x = c(0, 1, 2, 5, 3), y = c(-2, 0.4, 1.7, -0.2, 3))
  point <- c(a = 0.8, b = 1.3)
  codes <- alist(
    abs(y - a)^3 * b, pmin(y * a, b)^2, ifelse(y > 0, log(a * y) * b, a^2), (x / a)^(2 * b),
    qnorm(plogis(a * y + b)), pnorm(60 * a * y / b, log.p = TRUE), plogis(a * y, b, log.p = TRUE),
    dt(y * a, 30 * b, log = TRUE), dnbinom(x, a, mu = exp(b * y), log = TRUE),
    dbinom(x, 5, plogis(a + b * y), log = TRUE), dgamma(x + 1, a, b, log = TRUE),
    dweibull(x + 1, a, b), dbeta(plogis(y), a, b, log = TRUE), dlogis(y, a, b, log = TRUE),
    if (a > 1) log(a - 1) * y else a * b^2 * y
  )
  for (code in codes) {
    height <- function(at) sum(in_r(code, c(list(a = at[[1L]], b = at[[2L]]), columns)))
    expected <- local_quadratic(height, point, height(point), diag(2L), 1e-3)
    found <- expanded(code, point, columns)
    expect_equal(found$value, height(point), tolerance = 1e-12)
    expect_equal(found$gradient, expected$slope, tolerance = 1e-8, info = deparse1(code))
    expect_equal(-found$hessian, expected$information, tolerance = 1e-6, info = deparse1(code))
  }
})

test_that("equal parts are computed once, and inputs are recycled", {
  formula <- ~ {
    z <- log(x / s)
    z * log(x / s) + z
  }
  tape <- formula_tape(formula, "s", "x")
  expect_identical(sum(name_of("Operation", tape$nodes[, 1L]) == "log"), 1L)
  x <- seq(1, 9, length.out = 40001L)
  for (s in list(2, c(2, 3, 4))) {
    expect_equal(map_tape(tape, list(s, x)), in_r(formula[[2L]], list(x = x, s = s)))
  }
})

test_that("what has no tape is named", {
  obstacle_of <- function(formula) formula_tape(formula, "a", "x")$obstacle
  weights <- 1:3
  exp <- function(x) 2^x
  expect_identical(obstacle_of(~ besselK(x, a)), "`besselK()`")
  expect_identical(obstacle_of(~ exp(a * x)), "your own `exp()`")
  expect_match(obstacle_of(~ weights * x), "`weights`")
  expect_match(obstacle_of(~ dt(x, a, ncp = 1)), "`dt()` with", fixed = TRUE)
  expect_match(obstacle_of(~ qnorm(x, log.p = TRUE)), "log.p")
  expect_match(obstacle_of(~ ifelse(a > 0, x, -x)), "does not use the data")
  expect_match(obstacle_of(~ pmin(x, a, na.rm = TRUE)), "na.rm")
  expect_null(obstacle_of(~ base::exp(a * x) + mean(weights)))
})

test_that("a formula at the limits works, and one past them is refused", {
  nested <- function(depth) Reduce(function(code, i) call("log1p", code), 2:depth, quote(a * x))
  family_of_code <- function(code) {
    model_family("Deep", c(a = "positive"), rlang::new_formula(NULL, code))
  }
  deep <- nested(deepest_formula)
  expect_s3_class(family_of_code(deep), "estrisk_family")
  expect_equal(
    expanded(deep, c(a = 2), list(x = c(1, 2)))$value, sum(in_r(deep, list(a = 2, x = 1:2)))
  )
  expect_error(family_of_code(nested(deepest_formula + 1L)), class = "estrisk_error_limit")
  expect_error(family_of_code(nested(50000L)), class = "estrisk_error_limit")
  doubled <- Reduce(function(code, i) call("+", code, code), 1:40, quote(a * x))
  expect_error(family_of_code(doubled), class = "estrisk_error_limit")
})
