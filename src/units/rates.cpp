// One compilation of the Vasicek, credit and bounded models.

#include "models/vasicek/failure.cpp"
#include "models/vasicek/fit.cpp"
#include "models/vasicek/pricing.cpp"
#include "models/vasicek/sampling.cpp"
#include "models/vasicek/uneven.cpp"
#include "models/credit/figures.cpp"
#include "models/credit/passage.cpp"
#include "models/credit/paths.cpp"
#include "models/credit/table.cpp"
#include "models/bounded/integrals.cpp"
#include "models/bounded/sampling.cpp"
