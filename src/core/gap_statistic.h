#ifndef SMLSBM_CORE_GAP_STATISTIC_H
#define SMLSBM_CORE_GAP_STATISTIC_H

#include <vector>

#include "random.h"
#include "table.h"
#include "workers.h"

namespace smlsbm {

// The number of clusters by the gap statistic of Tibshirani, Walther and Hastie (2001):
// the first of the rising `candidates` whose gap is within a standard error of the next
// one's. `points` must lie along their principal axes, to which the reference box is
// aligned.
int choose_by_gap(const Table& points, const std::vector<int>& candidates,
                  Workers& workers, Random& random);

}  // namespace smlsbm

#endif
