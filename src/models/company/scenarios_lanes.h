// Kernel of scenarios.h.

#include "models/company/company_lanes.h"
#include "models/company/points_lanes.h"

// Fills the points in Sobol's order, and their `totals`.
inline void fill_scenarios(const ConditionalJob& job, const std::size_t scrambling,
                           const std::vector<Variation>& variations, Scenarios& scenarios,
                           const Span totals) {
  const Span states{scenarios.states.data(), scenarios.states.size()};
  LaneBuffer normals(scenarios.width);
  LaneBuffer state(scenarios.width);
  for (std::size_t first = 0; first < scenarios.size; first += kLanes) {
    const Lane weight = draw_point(job, scrambling, first, normals, state);
    for (std::size_t j = 0; j < scenarios.width; ++j) {
      store(states, scenarios.place(first, j), state[j]);
    }
    Lane settled{};
    Lane sum{};
    for (std::size_t i = 0; i < variations.size(); ++i) {
      const Marginal& risk = job.company.risks[i];
      const Lane value = risk_value(risk, state[i], state);
      sum += value;
      if (variations[i] == Variation::none && !bends(risk, job.direction[i])) {
        settled += value;
      }
    }
    store({scenarios.weights.data(), scenarios.size}, first, weight);
    store({scenarios.settled.data(), scenarios.size}, first, settled);
    store(totals, first, sum);
  }
}
