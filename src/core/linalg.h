#ifndef SMLSBM_CORE_LINALG_H
#define SMLSBM_CORE_LINALG_H

#include <vector>

#include "table.h"

namespace smlsbm {

struct Spectrum {
  std::vector<double> values;  // falling
  Table vectors;               // one in each column
};

Spectrum symmetric_spectrum(const Table& matrix);

// Subtracts row and column means: the Gram matrix of the centred points.
Table double_centred(Table gram);

// Points, one in each row, whose inner products are the `dimensions` leading terms.
Table principal_coordinates(const Spectrum& spectrum, int dimensions);

}  // namespace smlsbm

#endif
