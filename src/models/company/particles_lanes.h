// The particles of one run of smc.h, and the move that both samplers make.

#include "models/company/ray_lanes.h"

// Rows of numbers, one a particle, which pass through the lanes in groups.
class Population {
 public:
  Population(const std::size_t count, const std::size_t width, double* const rows)
      : count_(count), width_(width), rows_(rows) {}

  double* row(const std::size_t particle) { return &rows_[particle * width_]; }
  const double* row(const std::size_t particle) const { return &rows_[particle * width_]; }

  void read(const std::vector<std::size_t>& chosen, const std::size_t first,
            LaneBuffer& target) const {
    std::array<const double*, kLanes> sources{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sources[lane] = row(chosen[std::min(first + lane, chosen.size() - 1)]);
    }
    for (std::size_t j = 0; j < width_; ++j) {
      Lane x{};
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        x[lane] = sources[lane][j];
      }
      target.set(j, x);
    }
  }

  void write(const std::size_t first, const LaneBuffer& source) {
    for (std::size_t j = 0; j < width_; ++j) {
      const Lane x = source[j];
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        row(first + lane)[j] = x[lane];
      }
    }
  }

  std::vector<double> column(const std::size_t j) const {
    std::vector<double> values(count_);
    for (std::size_t particle = 0; particle < count_; ++particle) {
      values[particle] = row(particle)[j];
    }
    return values;
  }

 private:
  std::size_t count_;
  std::size_t width_;
  double* rows_;
};

// A particle is its state, then its total, then the log of the estimate of its density.
class Run {
 public:
  Run(const SmcJob& shared_job, const std::size_t run, const Span scratch)
      : job(shared_job),
        risks(job.company.risks),
        total_place(job.company.state_size),
        particles(job.particles, total_place + 2, scratch.data),
        state(total_place + 2),
        values(total_place),
        normals(total_place),
        run_(run),
        copies_(job.particles, total_place + 2, scratch.data + scratch.size / 2),
        ray_(job.company, job.direction) {
    for (std::size_t first = 0; first < job.particles; first += kLanes) {
      Stream stream = stream_of(first);
      draw_from_model(stream);
      state.set(total_place, set_values(job.company, state, values));
      particles.write(first, state);
    }
    next_streams();
  }

  // Each pass over the particles has its own streams, and one more for itself.
  Stream stream_of(const std::size_t first) const {
    return {{job.seed, Purpose::particles, (std::uint64_t{run_} << 32U) + streams_used_}, first};
  }
  void next_streams() { streams_used_ += job.particles + 1; }

  void draw_from_model(Stream& stream) {
    fill_normals(stream, total_place, normals);
    set_state(job.company, job.factor, normals, state);
  }

  // Replaces the particles by copies of `parents`, each of which `refresh` may change before a
  // sweep moves it above the threshold.
  template <typename Refresh>
  void copy_and_move(const std::vector<std::size_t>& parents, const double threshold,
                     const Refresh& refresh) {
    for (std::size_t first = 0; first < job.particles; first += kLanes) {
      Stream stream = stream_of(first);
      particles.read(parents, first, state);
      set_values(job.company, state, values);
      refresh(stream);
      sweep(stream, threshold);
      copies_.write(first, state);
    }
    std::swap(particles, copies_);
    next_streams();
  }

  // The weighted means of each risk and of its square.
  std::vector<double> moments(const std::vector<double>& weights) {
    std::vector<std::size_t> chosen;
    std::vector<double> shares;
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (std::size_t particle = 0; particle < weights.size(); ++particle) {
      if (weights[particle] > 0.0) {
        chosen.push_back(particle);
        shares.push_back(weights[particle] / sum);
      }
    }
    std::vector<double> means(2 * risks.size());
    for (std::size_t first = 0; first < chosen.size(); first += kLanes) {
      particles.read(chosen, first, state);
      set_values(job.company, state, values);
      const Lane share = load_or(Span{shares.data(), shares.size()}, first, 0.0);
      for (std::size_t i = 0; i < risks.size(); ++i) {
        means[i] += total(share * values[i]);
        means[risks.size() + i] += total(share * values[i] * values[i]);
      }
    }
    return means;
  }

  void record_stage(const double probability, const double threshold, const double effective) {
    for (const double value : {probability, threshold, effective}) {
      job.stages(recorded_++, run_) = value;
    }
  }

  void finish(const double value_at_risk, const std::vector<double>& weights) {
    job.estimates(0, run_) = value_at_risk;
    std::copy_n(moments(weights).begin(), risks.size(), &job.estimates(1, run_));
  }

  const SmcJob& job;
  const std::vector<Marginal>& risks;
  std::size_t total_place;
  Population particles;
  LaneBuffer state;
  LaneBuffer values;
  LaneBuffer normals;

 private:
  // Given the others and a total above the threshold, a score is a truncated normal, which is
  // inverted in its upper tail. A mixture's s is proposed from its own law.
  void sweep(Stream& stream, const double threshold) {
    Batch uniforms{};
    Lane sum = state[total_place];
    for (std::size_t i = 0; i < risks.size(); ++i) {
      if (i % kBatch == 0) {
        stream.uniforms(uniforms);
      }
      const Marginal& risk = risks[i];
      const Lane others = sum - values[i];
      if (risk.kind == MarginalKind::mixture) {
        const Lane before = state[risk.slot];
        state.set(risk.slot, read_table(risk.scores, risk.values, stream.normal_pair().first));
        const Lane proposed = risk_value(risk, state[i], state);
        state.set(risk.slot, others + proposed > threshold ? state[risk.slot] : before);
      }
      const double precision = job.precision.row(i)[i];
      const double root = std::sqrt(precision);
      const Lane centre = state[i] - times_row(job.precision, i, state) * (1.0 / precision);
      const Lane room = normal_cdf((centre - risk_score(risk, threshold - others, state)) * root);
      const Lane drawn = centre - normal_quantile(uniforms[i % kBatch] * room) * (1.0 / root);
      state.set(i, room > 1e-280 ? drawn : state[i]);
      values.set(i, risk_value(risk, state[i], state));
      sum = others + values[i];
    }
    if (ray_.moves()) {
      slide(stream, threshold);
    }
    if (std::any_of(job.steepest.begin(), job.steepest.end(), [](double x) { return x != 0.0; })) {
      walk(stream, threshold);
    }
    // Added afresh, so that equal values give equal totals.
    sum = Lane{};
    for (std::size_t i = 0; i < risks.size(); ++i) {
      sum += values[i];
    }
    state.set(total_place, sum);
  }

  // T, where the scores are direction T plus something independent of it.
  Lane place_along(const ConstSpan direction) const {
    Lane place{};
    for (std::size_t i = 0; i < risks.size(); ++i) {
      place += direction[i] * times_row(job.precision, i, state);
    }
    return place;
  }

  void move_along(const ConstSpan direction, const Lane distance) {
    for (std::size_t i = 0; i < risks.size(); ++i) {
      state.set(i, state[i] + direction[i] * distance);
    }
  }

  // Metropolis steps of about the width of the tail beyond the threshold.
  void walk(Stream& stream, const double threshold) {
    const double width = 1.5 / std::sqrt(-2.0 * std::log(job.tail));
    Lane place = place_along(job.steepest);
    for (int step = 0; step < 6; ++step) {
      const LanePair uniform = stream.uniform_pair(stream.take_position(), 0);
      const Lane distance = width * normal_quantile(uniform.first);
      move_along(job.steepest, distance);
      const Lane ratio = set_values(job.company, state, values) > threshold
                             ? exp(-distance * (place + 0.5 * distance))
                             : Lane{};
      move_along(job.steepest, uniform.second < ratio ? Lane{} : -distance);
      place += uniform.second < ratio ? distance : Lane{};
    }
    set_values(job.company, state, values);
  }

  // A sweep moves correlated risks only a little at a time. This draws their common part afresh.
  void slide(Stream& stream, const double threshold) {
    const Lane place = place_along(job.direction);
    move_along(job.direction, -place);
    ray_.aim(state);
    const Lane room = normal_cdf(-ray_.cross(threshold, place).first);
    const Lane uniform = stream.uniform_pair(stream.take_position(), 0).first;
    move_along(job.direction, room > 1e-280 ? -normal_quantile(uniform * room) : place);
    set_values(job.company, state, values);
  }

  std::size_t run_;
  Population copies_;
  Ray ray_;
  std::uint64_t streams_used_ = 0;
  std::size_t recorded_ = 0;
};
