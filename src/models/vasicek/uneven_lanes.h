// Kernels of sampling.h for steps that differ in length.

// The sums of the histories from `row` on, one in each lane. Returns their last rates.
inline Lane simulate_sums(const VasicekDrawsJob& job, const std::vector<StepLaw>& laws,
                          const std::size_t row, LaneBuffer& sums) {
  const RateRegression& fit = job.fit;
  const std::vector<std::size_t>& group = job.uneven->groups->of_step;
  const double drift = fit.alpha + (fit.beta - 1.0) * job.uneven->centre;
  Stream stream(job.key, row);
  Batch shocks{};
  Lane x = splat(job.first_rate - job.uneven->centre);
  for (std::size_t i = 0; i < kStepSums * laws.size(); ++i) {
    sums.set(i, Lane{});
  }
  // A run of equal steps is summed in registers.
  for (std::size_t time = 0; time < group.size();) {
    const std::size_t own = group[time];
    const double shift = laws[own].loading * drift;
    const double pull = laws[own].pull;
    const double sd = fit.sigma1 * std::sqrt(laws[own].variance);
    std::array<Lane, kStepSums> run{};
    for (; time < group.size() && group[time] == own; ++time) {
      if (time % kBatch == 0) {
        stream.normals(shocks);
      }
      const Lane change = pull * x + (shift + sd * shocks[time % kBatch]);
      run[kLags] += x;
      run[kChanges] += change;
      run[kLagSquares] += x * x;
      run[kProducts] += x * change;
      run[kChangeSquares] += change * change;
      x += change;
    }
    for (std::size_t i = 0; i < kStepSums; ++i) {
      sums.set(kStepSums * own + i, sums[kStepSums * own + i] + run[i]);
    }
  }
  return x + job.uneven->centre;
}

// `history` is left holding the sums of the block's last history.
inline void fill_uneven_refits(const VasicekDrawsJob& job, const Range block,
                               UnevenRates& history) {
  std::vector<StepLaw> laws;
  for (const double length : history.groups->length) {
    laws.push_back(step_law(std::log(job.fit.beta), length));
  }
  LaneBuffer sums(history.sums.size());
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    std::array<Lane, kHistoryDetails> details{simulate_sums(job, laws, row, sums)};
    for (std::size_t lane = 0; lane < std::min(kLanes, block.end - row); ++lane) {
      for (std::size_t i = 0; i < history.sums.size(); ++i) {
        history.sums[i] = sums[i][lane];
      }
      const RateRegression refit = history.fit();
      std::size_t j = 0;
      for (const double value : {refit.alpha, refit.beta, refit.sigma1, refit.lag_mean,
                                 refit.lag_squares, refit.weight, refit.sigma_slope}) {
        details[++j][lane] = value;
      }
    }
    store_history(job, row, details);
  }
}

// Given beta, sigma1^2 is the weighted squares over a chi-squared with n - 1 degrees of freedom,
// and alpha is normal.
inline void fill_uneven_posterior(const VasicekDrawsJob& job, const BetaQuantiles& quantiles,
                                  const Range block) {
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    Stream stream(job.key, row);
    const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
    const Lane chi_squared = 2.0 * gamma_variate(stream, splat(0.5 * (job.fit.transitions - 1.0)));
    const Lane z = stream.normal_pair().first;
    Autoregression draw{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const double beta = quantiles(uniform[lane]);
      const GivenBeta line = job.uneven->given(std::log(beta));
      const double sigma1 = std::sqrt(line.squares / chi_squared[lane]);
      draw.alpha[lane] = line.alpha + sigma1 * z[lane] / std::sqrt(line.weight);
      draw.beta[lane] = beta;
      draw.sigma1[lane] = sigma1;
    }
    store_vasicek(job.parameters, row, from_transition(draw, job.dt));
  }
}
