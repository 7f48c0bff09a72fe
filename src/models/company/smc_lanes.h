// Kernel of smc.h.

#include "models/company/particles_lanes.h"
// This one needs the former.
#include "models/company/importance_lanes.h"

// Adaptive splitting. The last stage keeps just the share that reaches the level.
inline void split(Run& run) {
  const SmcJob& job = run.job;
  const auto count = static_cast<double>(job.particles);
  for (double probability = 1.0;;) {
    std::vector<double> totals = run.particles.column(run.total_place);
    const double needed = count * job.tail / probability;
    const TailCut cut = cut_tail(totals, std::floor(count * job.keep));
    // On an atom, fewer than were asked for lie above the cut.
    if (cut.above <= needed * (1.0 + 1e-9)) {
      const TailCut last = cut_tail(totals, needed);
      double squares = 0.0;
      for (double& total : totals) {
        total = last.weight(total);
        squares += total * total;
      }
      run.record_stage(job.tail, last.at, needed * needed / squares);
      run.finish(last.at, totals);
      return;
    }
    probability *= cut.above / count;
    run.record_stage(probability, cut.at, cut.above);
    std::vector<std::size_t> parents;
    for (std::size_t particle = 0; particle < totals.size(); ++particle) {
      if (totals[particle] > cut.at) {
        parents.push_back(particle);
      }
    }
    for (std::size_t copy = 0; parents.size() < totals.size(); ++copy) {
      parents.push_back(parents[copy]);
    }
    run.copy_and_move(parents, cut.at, [](Stream& /*stream*/) {});
  }
}

inline void run_one(const SmcJob& job, const std::size_t number, const Span scratch) {
  Run run(job, number, scratch);
  if (job.sampler == Sampler::splitting) {
    split(run);
  } else {
    ImportanceSampler(run).sample();
  }
}
