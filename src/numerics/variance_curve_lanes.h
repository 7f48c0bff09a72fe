// Kernel of variance_curve.h, with one data set in each lane.

// `slope` has the sign of the error's derivative in p.
struct CurveFit {
  Lane a;
  Lane b;
  Lane error;
  Lane slope;
};

class CurveData {
 public:
  CurveData(const VarianceCurveJob& job, const std::size_t row)
      : job_(job),
        size_(job.weight.columns),
        weight_(size_),
        observed_(size_),
        f_(size_),
        g_(size_),
        fitted_(size_),
        change_(size_) {
    Lane count{};
    Lane logs{};
    for (std::size_t j = 0; j < size_; ++j) {
      const Lane weight = load(job.weight.column(j), row);
      const Lane v = weight == 0.0 ? splat(1.0) : load(job.v.column(j), row);
      weight_.set(j, weight);
      observed_.set(j, job.logs ? log(v) : v);
      f_.set(j, weight == 0.0 ? splat(1.0) : load(job.f.column(j), row));
      g_.set(j, weight == 0.0 ? splat(1.0) : load(job.g.column(j), row));
      count += weight;
      logs += weight * log(v);
    }
    typical_.set(0, exp(2.0 * logs / count));
  }

  CurveFit at(const Lane p) {
    const bool free = !job_.fixed;
    const Lane a = free ? p : typical_[0] * p / (1.0 - p);
    const Lane b = free ? 1.0 - p : splat(*job_.fixed);
    // The best common factor, or for logs its logarithm, is top / bottom.
    Lane top{};
    Lane bottom{};
    for (std::size_t j = 0; j < size_; ++j) {
      const Lane squared = a * f_[j] + b * g_[j];
      const Lane fitted = job_.logs ? 0.5 * log(squared) : sqrt(squared);
      fitted_.set(j, fitted);
      change_.set(j, (free ? f_[j] - g_[j] : f_[j]) / (job_.logs ? squared : fitted));
      top += weight_[j] * (job_.logs ? observed_[j] - fitted : observed_[j] * fitted);
      bottom += job_.logs ? weight_[j] : weight_[j] * squared;
    }
    const Lane shift = free && job_.logs ? top / bottom : Lane{};
    const Lane factor = free && !job_.logs ? top / bottom : splat(1.0);
    Lane error{};
    Lane slope{};
    for (std::size_t j = 0; j < size_; ++j) {
      const Lane gap = (fitted_[j] * factor + shift) - observed_[j];
      error += weight_[j] * gap * gap;
      slope += weight_[j] * gap * change_[j];
    }
    const Lane common = factor * factor * exp(2.0 * shift);
    return {a * common, b * common, error, slope};
  }

 private:
  const VarianceCurveJob& job_;
  std::size_t size_;
  LaneBuffer weight_;
  LaneBuffer observed_;
  LaneBuffer f_;
  LaneBuffer g_;
  LaneBuffer fitted_;
  LaneBuffer change_;
  LaneBuffer typical_{1};
};

// The grid has whole log odds, and the ends of [0, 1] in place of this one and beyond.
constexpr int kCurveGridEnd = 15;

ESTRISK_INLINE Lane curve_grid(const Lane odds) {
  const Lane end = odds > 0.0 ? splat(1.0) : Lane{};
  return abs(odds) < splat(kCurveGridEnd) ? 1.0 / (1.0 + exp(-odds)) : end;
}

inline Lane best_share(CurveData& data) {
  Lane best = splat(-kCurveGridEnd);
  Lane least = splat(kInfinity);
  for (int odds = -kCurveGridEnd; odds <= kCurveGridEnd; ++odds) {
    const Lane error = data.at(curve_grid(splat(odds))).error;
    best = error < least ? splat(odds) : best;
    least = error < least ? error : least;
  }
  const Lane first = data.at(curve_grid(best)).slope > 0.0 ? best - 1.0 : best;
  Lane lower = curve_grid(first);
  Lane upper = curve_grid(first + 1.0);
  for (int step = 0; step < 48; ++step) {
    const Lane middle = 0.5 * (lower + upper);
    const Lane slope = data.at(middle).slope;
    upper = slope > 0.0 ? middle : upper;
    lower = slope > 0.0 ? lower : middle;
  }
  // Only rounding separates such a p from the end.
  const Lane p = 0.5 * (lower + upper);
  const Lane inside = p > 1.0 - 1e-14 ? splat(1.0) : p;
  return p < 1e-14 ? Lane{} : inside;
}

inline void fit_curve_block(const VarianceCurveJob& job, const Range block) {
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    CurveData data(job, row);
    const CurveFit fit = data.at(best_share(data));
    store(job.result.column(0), row, fit.a);
    store(job.result.column(1), row, fit.b);
    store(job.result.column(2), row, fit.error);
  }
}
