// The Vasicek model dr = (a - k r) dt + sigma dW over lanes. Carrying a = k theta in place of
// theta keeps every formula finite at k = 0.

#ifndef ESTRISK_VASICEK_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_VASICEK_LANES
#endif

struct Vasicek {
  Lane k;
  Lane a;
  Lane sigma;
};

ESTRISK_INLINE Vasicek load_vasicek(const ConstMatrix parameters, const std::size_t row) {
  return {load(parameters.column(0), row), load(parameters.column(1), row),
          load(parameters.column(2), row)};
}

ESTRISK_INLINE void store_vasicek(const Matrix parameters, const std::size_t row,
                                  const Vasicek& model) {
  store(parameters.column(0), row, model.k);
  store(parameters.column(1), row, model.a);
  store(parameters.column(2), row, model.sigma);
}

// B(tau) = (1 - exp(-k tau)) / k.
ESTRISK_INLINE Lane rate_loading(const Lane k, const double tau) {
  return abs(k) < 1e-100 ? splat(tau) : expm1(-k * tau) * (-1.0 / k);
}

// The exact transition over one step: r' = alpha + beta r + sigma1 Z.
struct Autoregression {
  Lane alpha;
  Lane beta;
  Lane sigma1;
};

ESTRISK_INLINE Autoregression transition(const Vasicek& model, const double dt) {
  const Lane loading = rate_loading(model.k, dt);
  const Lane beta = exp(-model.k * dt);
  return {model.a * loading, beta, model.sigma * sqrt(0.5 * loading * (1.0 + beta))};
}

// The inverse of transition(). No model has beta <= 0 or sigma1 <= 0: those lanes are NaN.
ESTRISK_INLINE Vasicek from_transition(const Autoregression& step, const double dt) {
  const Lane beta = min(step.beta, step.sigma1) > 0.0 ? step.beta : splat(kNan);
  const Lane k = log(beta) * (-1.0 / dt);
  const Lane inverse_loading = beta == 1.0 ? splat(1.0 / dt) : k / (1.0 - beta);
  return {k, step.alpha * inverse_loading,
          step.sigma1 * sqrt(2.0 * inverse_loading / (1.0 + beta))};
}

// ln P(tau, r) = -b r - a c + sigma^2 d / 2, with c = (tau - b) / k and d = (c - b^2 / 2) / k.
struct BondLoadings {
  Lane b;
  Lane c;
  Lane d;
};

ESTRISK_INLINE BondLoadings bond_loadings(const Lane k, const double tau) {
  // The closed forms cancel for small x = k tau. There, with f = 1/3! - x/4! + x^2/5! - ...
  // and g = 1/2 - x f: b = tau (1 - x g), c = tau^2 g and d = tau^3 (g - f - x g^2 / 2).
  constexpr auto kSeries = inverse_factorials<13>(3, 1);
  const Lane x = k * tau;
  const Lane f = polynomial(-x, kSeries);
  const Lane g = 0.5 - x * f;
  const Lane inverse = 1.0 / k;
  const Lane b = (1.0 - exp(-x)) * inverse;
  const Lane c = (tau - b) * inverse;
  const Lane size = abs(x);
  return {size < 0.5 ? tau * (1.0 - x * g) : b, size < 0.5 ? tau * tau * g : c,
          size < 0.5 ? tau * tau * tau * (g - f - 0.5 * x * g * g) : (c - 0.5 * b * b) * inverse};
}

// `drift` is the risk-neutral a* = a - sigma lambda.
ESTRISK_INLINE Lane log_bond_price(const BondLoadings& loadings, const Lane rate, const Lane drift,
                                   const Lane sigma) {
  return 0.5 * sigma * sigma * loadings.d - loadings.b * rate - drift * loadings.c;
}

#endif
