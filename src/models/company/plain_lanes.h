// Kernels of plain.h.

#include "models/company/company_lanes.h"

// Fills `values` with the risks, and returns their total.
ESTRISK_INLINE Lane draw_path(const PlainJob& job, Stream stream, LaneBuffer& state,
                              LaneBuffer& values) {
  fill_normals(stream, job.company.state_size, values);
  set_state(job.company, job.factor, values, state);
  return set_values(job.company, state, values);
}

inline void fill_totals(const PlainJob& job, const std::size_t first, const Span totals) {
  LaneBuffer values(job.company.state_size);
  LaneBuffer state(job.company.state_size);
  for (std::size_t i = 0; i < totals.size; i += kLanes) {
    store(totals, i,
          draw_path(job, Stream({job.seed, Purpose::company_paths, first}, i), state, values));
  }
}

// The two sums of sum_plain_tail(), over the given paths and about the given centres.
inline void add_paths(const PlainJob& job, const SpanOf<const std::uint64_t> paths,
                      const ConstSpan weights, const ConstSpan centres, const Span sums) {
  const std::size_t count = job.company.risks.size();
  LaneBuffer values(job.company.state_size + 1);
  LaneBuffer state(job.company.state_size);
  LaneBuffer totals(sums.size);
  for (std::size_t first = 0; first < paths.size; first += kLanes) {
    Bits items{};
    std::memcpy(&items, &paths[first],
                std::min(kLanes, paths.size - first) * sizeof(std::uint64_t));
    values.set(count,
               draw_path(job, Stream({job.seed, Purpose::company_paths, 0}, items), state, values));
    const Lane weight = load_or(weights, first, 0.0);
    for (std::size_t i = 0; i <= count; ++i) {
      const Lane weighted = weight * (values[i] - centres[i]);
      totals.set(2 * i, totals[2 * i] + weighted);
      totals.set(2 * i + 1, totals[2 * i + 1] + weighted * weighted);
    }
  }
  for (std::size_t j = 0; j < sums.size; ++j) {
    sums[j] = total(totals[j]);
  }
}

inline void fill_losses(const PlainJob& job, const Range block, const Matrix losses) {
  LaneBuffer values(job.company.state_size);
  LaneBuffer state(job.company.state_size);
  for (std::size_t row = block.begin; row < block.end; row += kLanes) {
    draw_path(job, Stream({job.seed, Purpose::company_paths, 0}, row), state, values);
    for (std::size_t i = 0; i < losses.columns; ++i) {
      store(losses.column(i), row, values[i]);
    }
  }
}

inline void fill_risk_values(const Marginal& risk, const Span scores) {
  const LaneBuffer no_state(0);
  for (std::size_t i = 0; i < scores.size; i += kLanes) {
    store(scores, i, risk_value(risk, load(scores, i), no_state));
  }
}
