// Kernels of likelihood.h.
//
// With w = (x - location) / scale, z = shape w and L = w log(1 + z) / z, an observation adds
// -log(scale) - (1 + shape) L, and for maxima also -exp(-L).

ESTRISK_INLINE Lane linear_predictor(const double* const coefficients, const ConstMatrix design,
                                     const std::size_t row) {
  Lane sum = splat(coefficients[0]);
  for (std::size_t j = 0; j < design.columns; ++j) {
    sum += coefficients[j + 1] * load(design.column(j), row);
  }
  return sum;
}

struct Observations {
  Lane weight;  // 0 past the end of the data
  Lane log_scale;
  Lane inverse_scale;
  Lane w;
};

ESTRISK_INLINE Observations observations_at(const ExtremeData& data, const double* const parameters,
                                            const std::size_t row) {
  const Lane x = (load_or(data.values, row, kNan) - data.origin) * (1.0 / data.unit);
  const Lane location =
      data.maxima ? linear_predictor(parameters, data.location_design, row) : Lane{};
  const Lane log_scale =
      linear_predictor(parameters + data.location_size(), data.scale_design, row);
  const Lane inverse_scale = exp(-log_scale);
  return {abs(x) < kInfinity ? splat(1.0) : Lane{}, log_scale, inverse_scale,
          abs(x) < kInfinity ? (x - location) * inverse_scale : Lane{}};
}

inline void add_log_likelihood(const ExtremeData& data, const double* const parameters,
                               const Range block, const Span sums) {
  const double shape = parameters[data.size() - 1];
  Lane sum{};
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Observations x = observations_at(data, parameters, row);
    Lane term;
    if (shape == -1.0) {
      // The estimate puts an observation on the end of the support, give or take rounding.
      term = x.w > 1.0 + 1e-12 ? splat(kNan) : (data.maxima ? x.w - 1.0 : Lane{});
    } else {
      const Lane hazard = std::abs(shape) < 1e-150 ? x.w : log1p(shape * x.w) * (1.0 / shape);
      term = -(1.0 + shape) * hazard - (data.maxima ? exp(-hazard) : Lane{});
    }
    sum += x.weight * (term - x.log_scale);
  }
  sums[0] = total(sum);
}

// The Taylor coefficients of the second derivative of g(z) = log(1 + z) / z, in -z.
constexpr std::array<double, 18> curvature_series() {
  std::array<double, 18> coefficients{};
  for (std::size_t j = 0; j < coefficients.size(); ++j) {
    coefficients[j] = static_cast<double>((j + 1) * (j + 2)) / static_cast<double>(j + 3);
  }
  return coefficients;
}

// One observation's derivatives in (location, log scale, shape).
struct ObservationDerivatives {
  Lane value;
  std::array<Lane, 3> first;
  std::array<Lane, 9> second;
};

ESTRISK_INLINE ObservationDerivatives differentiate(const Observations& x, const double shape,
                                                    const bool maxima) {
  // z g' = 1 / (1 + z) - g and z g'' = -1 / (1 + z)^2 - 2 g'. They cancel going down this ladder
  // for small z, and there they are climbed from the series of g''.
  constexpr auto kSeries = curvature_series();
  const Lane w = x.w;
  const Lane z = shape * w;
  const Lane q = 1.0 / (1.0 + z);
  const Lane inverse = 1.0 / z;
  const Lane series2 = polynomial(-z, kSeries);
  const Lane series1 = -0.5 * (q * q + z * series2);
  const Lane g = abs(z) < 0.1 ? q - z * series1 : log1p(z) * inverse;
  const Lane g1 = abs(z) < 0.1 ? series1 : (q - g) * inverse;
  const Lane g2 = abs(z) < 0.1 ? series2 : -(q * q + 2.0 * g1) * inverse;

  const Lane hazard = w * g;
  const Lane by_shape = w * w * g1;
  const Lane intensity = maxima ? exp(-hazard) : Lane{};
  const Lane pull = intensity - (1.0 + shape);
  const Lane d_w = pull * q;
  const Lane d_ww = -(intensity + pull * shape) * q * q;
  const Lane d_ws = -q * (1.0 + intensity * by_shape + pull * w * q);
  const Lane d_ss = pull * w * w * w * g2 - by_shape * (2.0 + intensity * by_shape);

  const Lane s = x.inverse_scale;
  const Lane mixed = d_w + w * d_ww;
  return {-x.log_scale - (1.0 + shape) * hazard - intensity,
          {-s * d_w, -1.0 - w * d_w, pull * by_shape - hazard},
          {s * s * d_ww, s * mixed, -s * d_ws, s * mixed, w * mixed, -w * d_ws, -s * d_ws,
           -w * d_ws, d_ss}};
}

// `sums` holds the value, the gradient and the Hessian, of which this fills the lower triangle.
inline void add_derivatives(const ExtremeData& data, const double* const parameters,
                            const Range block, const Span sums) {
  const std::size_t size = data.size();
  const std::size_t located = data.location_size();
  std::vector<std::size_t> role(size, 1);
  std::fill_n(role.begin(), located, 0);
  role.back() = 2;
  LaneBuffer totals(sums.size);
  LaneBuffer covariate(size);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    const Observations x = observations_at(data, parameters, row);
    const ObservationDerivatives d = differentiate(x, parameters[size - 1], data.maxima);
    totals.set(0, totals[0] + x.weight * d.value);
    for (std::size_t i = 0; i < size; ++i) {
      const bool constant = i == 0 || i == located || i == size - 1;
      covariate.set(i, constant ? x.weight
                       : i < located
                           ? x.weight * load(data.location_design.column(i - 1), row)
                           : x.weight * load(data.scale_design.column(i - located - 1), row));
      totals.set(1 + i, totals[1 + i] + covariate[i] * d.first[role[i]]);
      for (std::size_t j = 0; j <= i; ++j) {
        const std::size_t cell = 1 + size + j * size + i;
        totals.set(cell,
                   totals[cell] + covariate[i] * covariate[j] * d.second[3 * role[i] + role[j]]);
      }
    }
  }
  for (std::size_t i = 0; i < sums.size; ++i) {
    sums[i] = total(totals[i]);
  }
}
