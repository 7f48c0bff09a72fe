// The address of a random stream.
#pragma once

#include <cstdint>

namespace estrisk {

// Streams with different purposes are independent. Renumbering one changes seeded results.
enum class Purpose : std::uint32_t {
  variates = 0,
  data = 1,  // simulate() and the bootstrap share it, so refit i belongs to data set i
  normal_draws = 2,
  posterior = 3,
  claim_counts = 4,
  claim_sizes = 5,
  market_paths = 6,
  development = 7,
  company_paths = 8,
  scrambling = 9,
  particles = 10,
  fund_returns = 11,
  nested = 20  // draws within history i take the replicates from i times their number
};

// Item i of a job reads the stream of replicate first_replicate + i, whoever computes it.
struct StreamKey {
  std::uint64_t seed;
  Purpose purpose;
  std::uint64_t first_replicate;
};

}  // namespace estrisk
