#ifndef SMLSBM_CORE_THETA_H
#define SMLSBM_CORE_THETA_H

#include <vector>

#include "cell.h"
#include "labels.h"
#include "workers.h"

namespace smlsbm {

// An N x N matrix of edge probabilities with a zero diagonal, the paper's theta, held
// as its communities and their rates.
struct Theta {
  Labels communities;
  Table rates;
};

Table block_rates(const Blocks& counts);

// The inner products of the matrices, without forming them.
Table theta_gram(const std::vector<Theta>& thetas, Workers& workers);

}  // namespace smlsbm

#endif
