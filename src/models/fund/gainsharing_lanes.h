// Kernels of gainsharing.h.

#include "models/fund/returns_lanes.h"
#include "models/fund/gainsharing_exact_lanes.h"
#include "models/fund/gainsharing_paths_lanes.h"
