// The engine's lane code, each part after those that it uses, and then the caller's kernels.

#ifndef ESTRISK_ENGINE_LANES
#if ESTRISK_LANES == ESTRISK_WIDEST
#define ESTRISK_ENGINE_LANES
#endif

#include "engine/type_lanes.h"
#include "engine/math_lanes.h"
#include "engine/normal_lanes.h"
#include "engine/stream_lanes.h"
#include "engine/rejection_lanes.h"

#endif

#include ESTRISK_LANES_FILE
