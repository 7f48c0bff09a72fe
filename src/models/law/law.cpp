// Defines what law.h declares.

#include "models/law/law.h"

#include "models/law/families.h"
#include "numerics/quadrature.h"

namespace estrisk {
namespace {

using OwnedLaw = std::unique_ptr<LossLaw>;

// A closed form that is a difference gives way to quadrature once it would lose three digits.
constexpr double kCancellation = 1e3;

// A generalised Pareto law that starts at `floor` with this scale.
OwnedLaw generalised_pareto(const double floor, const double scale, const double shape,
                            const double above) {
  const double origin = std::max(floor, above);
  if (scale + shape * (origin - floor) > 0.0) {
    return std::make_unique<families::GeneralisedPareto>(floor, scale, shape, origin);
  }
  return shape > 0.0 ? std::make_unique<families::PointMass>(floor) : nullptr;
}

OwnedLaw law_of(const Family family, const LawParameters& parameters, const double above) {
  const auto [first, second, third] = parameters;
  switch (family) {
    case Family::exponential:
      return generalised_pareto(0.0, first, 0.0, above);
    case Family::lomax:
    case Family::gpd:
      return generalised_pareto(0.0, first, second, above);
    case Family::pareto:
      if (third == kInf) {
        return generalised_pareto(first, first / second, 1.0 / second, above);
      }
      return std::make_unique<families::BoundedPareto>(first, second, third, above);
    case Family::gamma:
      if (first == 0.0 && above <= 0.0) {
        return std::make_unique<families::PointMass>(0.0);
      }
      return std::make_unique<families::Gamma>(first, second, above);
    case Family::lognormal:
      return std::make_unique<families::Lognormal>(first, second, above);
    case Family::weibull:
      return std::make_unique<families::Weibull>(first, second, above);
    case Family::normal:
      return std::make_unique<families::Normal>(first, second, above);
    case Family::gev:
      return std::make_unique<families::Gev>(first, second, third, above);
    case Family::constant:
      return std::make_unique<families::PointMass>(first);
    case Family::table:
      return nullptr;
    case Family::tail:
      break;
  }
  if (above >= 0.0) {
    return generalised_pareto(0.0, first, second, above);
  }
  return std::make_unique<families::Tail>(first, second, third);
}

}  // namespace

LawParameters row_of(const ConstMatrix parameters, const std::size_t row) {
  LawParameters values{};
  for (std::size_t j = 0; j < parameters.columns; ++j) {
    values.at(j) = parameters(row, j);
  }
  return values;
}

OwnedLaw make_law(const Family family, const LawParameters& parameters, const double above) {
  if (std::any_of(parameters.begin(), parameters.end(), [](double x) { return std::isnan(x); })) {
    return nullptr;
  }
  const double limit = parameters[2];
  if (limit > 0.0 && (family == Family::lognormal || family == Family::weibull)) {
    return generalised_pareto(0.0, 0.0, 1.0 / limit, above);
  }
  if (limit > 0.0 && family == Family::normal) {
    if (above == -kInf) {
      return std::make_unique<families::PointMass>(-kInf);
    }
    return std::make_unique<families::GeneralisedPareto>(-kInf, 1.0 / limit, 0.0, above);
  }
  OwnedLaw law = law_of(family, parameters, above);
  const bool bounded =
      family == Family::pareto || family == Family::gev || family == Family::constant;
  return law && bounded && !(law->quantile(-kInf) > above) ? nullptr : std::move(law);
}

void LossLaw::transform(const Simd /*simd*/, const Span variates) const {
  for (double& variate : variates) {
    variate = quantile(-variate);
  }
}

double LossLaw::limited_mean(const double limit) const {
  const double low = lowest();
  if (!(limit > low)) {
    return limit;
  }
  const double mean = tail_mean(low);
  const double survival = std::exp(log_survival(limit));
  if (survival == 0.0) {
    return mean;
  }
  const double closed = mean - survival * (tail_mean(limit) - limit);
  if (low == -kInf || mean - low < kCancellation * (closed - low)) {
    return closed;
  }
  // In pieces that each hold a factor e^4 of the survival function, so that any unit will do.
  const auto survival_at = [&](const double x) { return std::exp(log_survival(x)); };
  double total = low;
  double from = low;
  for (int piece = 1; from < limit; ++piece) {
    const double to = std::min(limit, quantile(-4.0 * piece));
    total += to > from ? integrate(survival_at, from, to) : 0.0;
    from = to;
  }
  return total;
}

double LossLaw::partial_mean(const double lower, const double upper) const {
  const auto beyond = [&](const double x) { return std::exp(log_survival(x)) * tail_mean(x); };
  const auto weighted = [&](const double x) { return x * std::exp(log_density(x)); };
  const double closed = beyond(lower) - beyond(upper);
  return std::abs(beyond(lower)) < kCancellation * std::abs(closed)
             ? closed
             : integrate(weighted, lower, upper);
}

}  // namespace estrisk
