// RcppParallel 5 uses the deprecated std::iterator, so its headers count as the system's.
#pragma once
#pragma GCC system_header

#include <RcppParallel.h>
