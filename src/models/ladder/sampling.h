// Draws from the gamma-gamma chain ladder. Row i of a result belongs to replicate i of the key.
#pragma once

#include <vector>

#include "engine/parallel.h"
#include "engine/stream_key.h"
#include "models/ladder/posterior.h"
#include "models/ladder/year.h"

namespace estrisk {

struct ChainLadderPosterior {
  ChainLadderPosterior(ConstMatrix triangle, PriorBound prior_bound);

  std::vector<DevelopmentStep> steps;
  std::vector<SigmaQuantiles> sigmas;
};

// Parameter sets, as in msep.h.
void draw_parameters(const Execution& execution, const ChainLadderPosterior& posterior,
                     const StreamKey& key, Matrix result);

// Eq. 44 under the sigmas of those sets, with the factors at their estimates.
void draw_conditional_variances(const Execution& execution, const ChainLadderPosterior& posterior,
                                ConstSpan due, DevelopmentYear year, const StreamKey& key,
                                Span result);

// Next year's payments plus the reserve that is then estimated.
struct OneYearJob {
  const ChainLadderPosterior& law;  // of the sigmas, and of the factors unless they are known
  const std::vector<DevelopmentStep>& seen;  // the estimates that the year's amounts update
  ConstSpan due;
  DevelopmentYear year;
  bool known_factors;  // whether the true factors are the estimates in `law`
  StreamKey key;
  Span result;
};

void draw_one_year(const Execution& execution, const OneYearJob& job);

// Each link ratio of `triangle` is drawn anew, and the cells that end none are kept.
struct TriangleJob {
  ConstMatrix triangle;
  ConstSpan factors;
  ConstSpan sigmas;
  StreamKey key;
};

// A row holds the cells of one triangle, column by column.
void draw_triangles(const Execution& execution, const TriangleJob& job, Matrix result);

// The parameter sets estimated from those triangles, with NaN where one has lost an estimate.
void refit_triangles(const Execution& execution, const TriangleJob& job, PriorBound prior_bound,
                     Matrix result);

}  // namespace estrisk
