// The engine's lane code, each part after those that it uses, and then the caller's kernels.

#include "engine/type_lanes.h"
#include "engine/math_lanes.h"
#include "engine/normal_lanes.h"
#include "engine/stream_lanes.h"
#include "engine/rejection_lanes.h"

#include ESTRISK_LANES_FILE
