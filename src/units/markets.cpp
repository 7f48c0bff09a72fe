// One compilation of portfolios, hidden Markov models and their backtest.

#include "models/portfolio/check.cpp"
#include "models/portfolio/moments.cpp"
#include "models/portfolio/sharpe.cpp"
#include "models/hmm/hmm.cpp"
#include "models/hmm/abreast.cpp"
#include "models/hmm/batches.cpp"
#include "models/hmm/fit.cpp"
#include "models/hmm/similar_day.cpp"
