// One compilation of tapes and their refits.

#include "numerics/tape.cpp"
#include "numerics/tape_jobs.cpp"
#include "numerics/reclimb.cpp"
#include "models/custom/refit.cpp"
