// One compilation of the chain ladder and the company.

#include "models/ladder/failure.cpp"
#include "models/ladder/loss.cpp"
#include "models/ladder/msep.cpp"
#include "models/ladder/posterior.cpp"
#include "models/ladder/sampling.cpp"
#include "models/ladder/steps.cpp"
#include "models/company/conditional.cpp"
#include "models/company/draws.cpp"
#include "models/company/plain.cpp"
#include "models/company/scenarios.cpp"
#include "models/company/smc.cpp"
