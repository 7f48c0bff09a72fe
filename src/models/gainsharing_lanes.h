// Kernels of gainsharing.h.

#include "models/fund_returns_lanes.h"
#include "models/gainsharing_exact_lanes.h"
#include "models/gainsharing_paths_lanes.h"
