// One compilation of the chain ladder and the company.

#include "models/chain_ladder_failure.cpp"
#include "models/chain_ladder_loss.cpp"
#include "models/chain_ladder_msep.cpp"
#include "models/chain_ladder_posterior.cpp"
#include "models/chain_ladder_sampling.cpp"
#include "models/chain_ladder_steps.cpp"
#include "models/company_conditional.cpp"
#include "models/company_plain.cpp"
#include "models/company_smc.cpp"
