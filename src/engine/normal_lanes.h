// The standard normal cdf and quantile over lanes, with relative accuracy in the lower tail.

ESTRISK_INLINE Lane normal_cdf(const Lane x) {
  // (y + 5) exp(y^2 / 2) Phi(-y) in powers of (y - 5) / (y + 5): tools/normal-tail-coefficients.R.
  constexpr std::array<double, 23> kTail{
      0.76919304975006297,     -0.66538250289005674,    0.49530561596997641,
      -0.31353315667130455,    0.16502036617038471,     -0.069118638706310159,
      0.020795066799883178,    -0.0029933767705085422,  -0.00079786939846607013,
      0.00054489906477312984,  -5.937572800991586e-05,  -4.9762814270585802e-05,
      1.6681213742042063e-05,  3.9809021578680414e-06,  -2.7692670959974301e-06,
      -3.366153681012471e-07,  4.3314103568625849e-07,  4.2274993740065346e-08,
      -6.5942216624772228e-08, -9.3135609943260594e-09, 7.6630718007600403e-09,
      1.7530484014082319e-09,  -1.5877468827473365e-10};
  const Lane y = min(abs(x), splat(39.0));
  const Lane inverse = 1.0 / (y + 5.0);
  // exp() would magnify the rounding of y^2. The head's square is exact and the rest is tiny.
  const Lane head = from_bits(to_bits(y) & ~((std::uint64_t{1} << 27U) - 1));
  const Lane rest = -0.5 * (y - head) * (y + head);
  const Lane correction = polynomial(rest, std::array<double, 4>{1.0, 1.0, 1.0 / 2, 1.0 / 6});
  const Lane tail =
      polynomial((y - 5.0) * inverse, kTail) * inverse * correction * exp(-0.5 * head * head);
  return x > 0.0 ? 1.0 - tail : tail;
}

// The rational approximations of Wichura (1988), algorithm AS 241.
ESTRISK_INLINE Lane normal_quantile(const Lane p) {
  using Coefficients = std::array<double, 8>;
  constexpr Coefficients kCentreTop{
      3.387132872796366608,  133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
      45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727};
  constexpr Coefficients kCentreBottom{1.0,
                                       42.313330701600911252,
                                       687.1870074920579083,
                                       5394.1960214247511077,
                                       21213.794301586595867,
                                       39307.89580009271061,
                                       28729.085735721942674,
                                       5226.495278852545925};
  constexpr Coefficients kNearTop{1.42343711074968357734,   4.6303378461565452959,
                                  5.7694972214606914055,    3.64784832476320460504,
                                  1.27045825245236838258,   0.24178072517745061177,
                                  0.0227238449892691845833, 7.7454501427834140764e-4};
  constexpr Coefficients kNearBottom{1.0,
                                     2.05319162663775882187,
                                     1.6763848301838038494,
                                     0.68976733498510000455,
                                     0.14810397642748007459,
                                     0.0151986665636164571966,
                                     5.475938084995344946e-4,
                                     1.05075007164441684324e-9};
  constexpr Coefficients kFarTop{6.6579046435011037772,     5.4637849111641143699,
                                 1.7848265399172913358,     0.29656057182850489123,
                                 0.026532189526576123093,   0.0012426609473880784386,
                                 2.71155556874348757815e-5, 2.01033439929228813265e-7};
  constexpr Coefficients kFarBottom{1.0,
                                    0.59983220655588793769,
                                    0.13692988092273580531,
                                    0.0148753612908506148525,
                                    7.868691311456132591e-4,
                                    1.8463183175100546818e-5,
                                    1.4215117583164458887e-7,
                                    2.04426310338993978564e-15};

  const Lane q = p - 0.5;
  const Lane centre = 0.180625 - q * q;
  const Lane central = q * polynomial(centre, kCentreTop) / polynomial(centre, kCentreBottom);
  if (!any(centre < 0.0)) {
    return central;
  }
  const Lane r = sqrt(-log(min(p, 1.0 - p)));
  Lane size = polynomial(r - 1.6, kNearTop) / polynomial(r - 1.6, kNearBottom);
  if (any(r > 5.0)) {
    const Lane far = polynomial(r - 5.0, kFarTop) / polynomial(r - 5.0, kFarBottom);
    size = r > 5.0 ? far : size;
    size = r == kInfinity ? r : size;
  }
  const Lane tail = q < 0.0 ? -size : size;
  return centre < 0.0 ? tail : central;
}
