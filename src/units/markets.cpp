// One compilation of portfolios, hidden Markov models and their backtest.

#include "models/portfolio_check.cpp"
#include "models/portfolio_moments.cpp"
#include "models/portfolio_sharpe.cpp"
#include "models/hmm.cpp"
#include "models/hmm_batches.cpp"
#include "models/hmm_fit.cpp"
#include "models/similar_day.cpp"
