#ifndef SMLSBM_CONVERT_H
#define SMLSBM_CONVERT_H

#include <Rcpp.h>

#include "core/context.h"
#include "core/labels.h"

// Conversions between R's objects and the core's. R has validated the values.

// `data` is core_data(): the network keeps views of its layers' vectors.
smlsbm::Network as_network(const Rcpp::List& data);

smlsbm::Settings as_settings(const Rcpp::List& settings);

smlsbm::Table as_table(const Rcpp::NumericMatrix& matrix);
Rcpp::NumericMatrix as_matrix(const smlsbm::Table& table);

smlsbm::Labels from_one_based(const Rcpp::IntegerVector& labels);
Rcpp::IntegerVector to_one_based(const smlsbm::Labels& labels);

#endif
