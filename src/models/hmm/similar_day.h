// Nguyen's similar-day search under a hidden Markov model, for a run of consecutive days.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/matrix.h"
#include "engine/parallel.h"
#include "models/hmm/fit.h"

namespace estrisk {

enum class DailyRefit { fresh, warm, never };

struct SimilarDayJob {
  ConstMatrix returns;  // a column a sequence; its last `days` rows are each "today" in turn
  std::size_t days;
  std::size_t window;
  std::size_t min_lag;
  std::size_t max_lag;  // cut short where the returns begin
  // The most recent window within this of today's log-likelihood is taken, or else the nearest.
  double tolerance;
  bool relative;  // whether the tolerance is a share of that log-likelihood's size
  std::size_t states;
  std::optional<HmmParameters> start;  // without one, hmm_start()
  DailyRefit refit;
  HmmSettings settings;
};

struct SimilarDay {
  HmmFit fit;
  std::size_t lag;  // 0 if no window can be compared, as when today's is constant
  double gap;       // the similar window's log-likelihood less today's
};

// A day's result depends on no later row.
std::vector<SimilarDay> find_similar_days(const Execution& execution, const SimilarDayJob& job);

}  // namespace estrisk
