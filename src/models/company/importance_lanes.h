// The sampler of section 9 of Peters, Targino and Wuthrich. Their forward kernel does not depend on
// the particle that it moves, so their backward kernel leaves the weight density / kernel.

class ImportanceSampler {
 public:
  explicit ImportanceSampler(Run& run) : run_(run), trial_(run.total_place) {
    for (std::size_t i = 0; i < run.risks.size(); ++i) {
      const MarginalKind kind = run.risks[i].kind;
      if (kind == MarginalKind::lognormal || kind == MarginalKind::mixture) {
        kernels_.push_back({i, 0.0, 0.0, 0.0, 0.0});
      }
    }
  }

  void sample() {
    const SmcJob& job = run_.job;
    const auto count = static_cast<double>(job.particles);
    weights_.assign(job.particles, 1.0 / count);
    double threshold = 0.0;
    for (double probability = 1.0; probability > job.tail;) {
      const double next =
          probability * job.keep > job.tail * (1.0 + 1e-9) ? probability * job.keep : job.tail;
      threshold = upper_quantile(next / probability);
      probability = next;
      fit_kernels();
      propose(threshold);
      const double effective =
          1.0 / std::inner_product(weights_.begin(), weights_.end(), weights_.begin(), 0.0);
      run_.record_stage(probability, threshold, effective);
      if (effective < count / 2.0) {
        run_.copy_and_move(resample(), threshold, [this](Stream& stream) { refresh(stream); });
        weights_.assign(job.particles, 1.0 / count);
      }
    }
    run_.finish(threshold, weights_);
  }

 private:
  // A normal and a lognormal law with the moments of the particles.
  struct Kernel {
    std::size_t risk;
    double mean;
    double sd;
    double meanlog;
    double sdlog;
  };
  // Past this score, the truncated normal gives way to its exponential limit.
  static constexpr double kFar = 30.0;

  double upper_quantile(const double share) const {
    const std::vector<double> totals = run_.particles.column(run_.total_place);
    std::vector<std::pair<double, double>> sorted;
    for (std::size_t particle = 0; particle < totals.size(); ++particle) {
      sorted.emplace_back(-totals[particle], weights_[particle]);
    }
    std::sort(sorted.begin(), sorted.end());
    double above = 0.0;
    for (const auto& [negated, weight] : sorted) {
      above += weight;
      if (above > share * (1.0 + 1e-9)) {
        return -negated;
      }
    }
    return -sorted.back().first;
  }

  void fit_kernels() {
    const std::vector<double> moments = run_.moments(weights_);
    for (Kernel& kernel : kernels_) {
      kernel.mean = moments[kernel.risk];
      const double spread = std::max(
          moments[run_.risks.size() + kernel.risk] / (kernel.mean * kernel.mean) - 1.0, 1e-14);
      kernel.sd = kernel.mean * std::sqrt(spread);
      kernel.sdlog = std::sqrt(std::log1p(spread));
      kernel.meanlog = std::log(kernel.mean) - 0.5 * kernel.sdlog * kernel.sdlog;
    }
  }

  // All risks come from their kernels but one, chosen at random, which carries the total over the
  // threshold. The risks that are not lognormal come from the model.
  Lane draw_values(Stream& stream, const double threshold) {
    run_.draw_from_model(stream);
    Lane sum = set_values(run_.job.company, run_.state, run_.values);
    const LanePair uniform = stream.uniform_pair(stream.take_position(), 0);
    const Lane chosen = floor(uniform.first * static_cast<double>(kernels_.size()));
    Lane mean{};
    Lane sd{};
    fill_normals(stream, kernels_.size(), run_.normals);
    for (std::size_t m = 0; m < kernels_.size(); ++m) {
      const Kernel& kernel = kernels_[m];
      const Lane value = chosen == static_cast<double>(m)
                             ? Lane{}
                             : exp(kernel.meanlog + kernel.sdlog * run_.normals[m]);
      sum += value - run_.values[kernel.risk];
      run_.values.set(kernel.risk, value);
      mean = chosen == static_cast<double>(m) ? splat(kernel.mean) : mean;
      sd = chosen == static_cast<double>(m) ? splat(kernel.sd) : sd;
    }
    const Lane least = max(threshold - sum, Lane{});
    const Lane score = (least - mean) / sd;
    const Lane last =
        max(score < kFar ? mean - sd * normal_quantile(uniform.second * normal_cdf(-score))
                         : least - sd * log(uniform.second) / score,
            1e-12 * sd);
    for (std::size_t m = 0; m < kernels_.size(); ++m) {
      const std::size_t i = kernels_[m].risk;
      run_.values.set(i, chosen == static_cast<double>(m) ? last : run_.values[i]);
    }
    return sum + last;
  }

  // Of the logarithms of the values and up to a constant, like log_density(). It is a mixture over
  // the risk that was chosen.
  Lane log_kernel(const Lane sum, const double threshold) const {
    Lane product{};
    Lane largest = splat(-1e300);
    Lane mixture{};
    for (const Kernel& kernel : kernels_) {
      const Lane value = run_.values[kernel.risk];
      const Lane log_value = log(value);
      const Lane y = (log_value - kernel.meanlog) / kernel.sdlog;
      const Lane lognormal = -0.5 * y * y - std::log(kernel.sdlog);
      const Lane least = max(threshold - sum + value, Lane{});
      const Lane score = (least - kernel.mean) / kernel.sd;
      const Lane z = (value - kernel.mean) / kernel.sd;
      const Lane truncated = score < kFar ? -0.5 * z * z - log(normal_cdf(-score))
                                          : log(std::sqrt(2.0 * kPi) * score) - score * (z - score);
      const Lane term = truncated + log_value - std::log(kernel.sd) - lognormal;
      const Lane top = max(largest, term);
      mixture = mixture * exp(largest - top) + exp(term - top);
      largest = top;
      product += lognormal;
    }
    return product + largest + log(mixture);
  }

  // The log of the sum of the values' densities under fresh draws of the mixtures' parameters.
  // `target` gets the scores and parameters of one draw, chosen in proportion to its density.
  Lane log_density(Stream& stream, LaneBuffer& target) {
    const Company& company = run_.job.company;
    const std::size_t draws = company.state_size > company.risks.size() ? run_.job.auxiliary : 1;
    Lane log_sum = splat(-1e300);
    for (std::size_t draw = 0; draw < draws; ++draw) {
      Lane log_own{};
      for (const Kernel& kernel : kernels_) {
        const Marginal& risk = company.risks[kernel.risk];
        if (risk.kind == MarginalKind::mixture) {
          trial_.set(risk.slot, read_table(risk.scores, risk.values, stream.normal_pair().first));
          log_own -= log(trial_[risk.slot]);
        }
        trial_.set(kernel.risk, risk_score(risk, run_.values[kernel.risk], trial_));
      }
      for (const Kernel& kernel : kernels_) {
        log_own -= 0.5 * trial_[kernel.risk] * times_row(run_.job.precision, kernel.risk, trial_);
      }
      log_sum = max(log_sum, log_own) + log1p(exp(-abs(log_sum - log_own)));
      const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
      copy_where(uniform < exp(log_own - log_sum), trial_, target);
    }
    return log_sum;
  }

  void copy_where(const Mask chosen, const LaneBuffer& source, LaneBuffer& target) const {
    for (const Kernel& kernel : kernels_) {
      const Marginal& risk = run_.risks[kernel.risk];
      for (const std::size_t j :
           {kernel.risk, risk.kind == MarginalKind::mixture ? risk.slot : kernel.risk}) {
        target.set(j, chosen ? source[j] : target[j]);
      }
    }
  }

  void propose(const double threshold) {
    for (std::size_t first = 0; first < weights_.size(); first += kLanes) {
      Stream stream = run_.stream_of(first);
      const Lane sum = draw_values(stream, threshold);
      const Lane density = log_density(stream, run_.state);
      run_.state.set(run_.total_place, sum);
      run_.state.set(run_.total_place + 1, density);
      run_.particles.write(first, run_.state);
      store({weights_.data(), weights_.size()}, first, density - log_kernel(sum, threshold));
    }
    run_.next_streams();
    const double largest = *std::max_element(weights_.begin(), weights_.end());
    double sum = 0.0;
    for (double& weight : weights_) {
      weight = std::exp(weight - largest);
      sum += weight;
    }
    for (double& weight : weights_) {
      weight /= sum;
    }
  }

  // Systematic resampling.
  std::vector<std::size_t> resample() const {
    const std::size_t count = weights_.size();
    const double offset = run_.stream_of(count).uniform_pair(0, 0).first[0];
    std::vector<std::size_t> parents(count);
    std::size_t parent = 0;
    double reached = weights_[0];
    for (std::size_t child = 0; child < count; ++child) {
      while (reached * static_cast<double>(count) < static_cast<double>(child) + offset &&
             parent + 1 < count) {
        reached += weights_[++parent];
      }
      parents[child] = parent;
    }
    return parents;
  }

  // New parameters must pass a Metropolis test: large variances are more likely in the tail.
  void refresh(Stream& stream) {
    const Lane density = log_density(stream, run_.normals);
    const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
    copy_where(uniform < exp(density - run_.state[run_.total_place + 1]), run_.normals, run_.state);
  }

  Run& run_;
  std::vector<Kernel> kernels_;
  std::vector<double> weights_;
  LaneBuffer trial_;
};
