// The parts of Eigen that are used. As a system header's, their warnings are not shown to users.
#pragma once
#pragma GCC system_header

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <unsupported/Eigen/FFT>
