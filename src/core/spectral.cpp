#include "spectral.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kmeans.h"

namespace smlsbm {
namespace {

// Makes each column orthogonal to `level`.
void remove_level(const Context& context, Table& vectors,
                  const std::vector<double>& level) {
  const double norm = std::inner_product(level.begin(), level.end(), level.begin(), 0.0);
  if (norm == 0) return;
  const int width = vectors.columns();
  const Table along = context.sum_over_slices([&](int begin, int end) {
    Table part(1, width);
    for (int i = begin; i < end; ++i) add_scaled(part[0], level[i], vectors[i], width);
    return part;
  });
  context.for_each_slice([&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      add_scaled(vectors[i], -level[i] / norm, along[0], width);
    }
  });
}

// result = diag(row_factors) * adjacency * vectors, for one channel.
void multiply(const Context& context, const Adjacency& adjacency, int channel,
              const Table& vectors, const std::vector<double>& row_factors,
              Table& result) {
  context.for_each_slice([&](int begin, int end) {
    for (int node = begin; node < end; ++node) {
      double* row = result[node];
      std::fill_n(row, result.columns(), 0.0);
      adjacency.add_product(row, vectors, channel, node);
      for (int j = 0; j < result.columns(); ++j) row[j] *= row_factors[node];
    }
  });
}

// The sum over terms and channels of R R' vectors, for the damped residuals R.
Table apply_squared(const Context& context, const Residuals& residuals,
                    const Table& vectors) {
  const int n = vectors.rows(), width = vectors.columns();
  std::vector<double> twice_damped = residuals.damping;
  for (double& factor : twice_damped) factor *= factor;
  Table result(n, width), halfway(n, width), image(n, width);
  for (const ResidualTerm& term : residuals.terms) {
    Table input = vectors;
    remove_level(context, input, term.level);
    context.for_each_slice([&](int begin, int end) {
      for (int i = begin; i < end; ++i) {
        for (int j = 0; j < width; ++j) input[i][j] *= residuals.damping[i];
      }
    });
    for (int channel = 0; channel < term.rows.channels(); ++channel) {
      multiply(context, term.columns, channel, input, twice_damped, halfway);
      multiply(context, term.rows, channel, halfway, residuals.damping, image);
      remove_level(context, image, term.level);
      const double weight = context.family().channel_weight(channel);
      context.for_each_slice([&](int begin, int end) {
        add_scaled(result[begin], weight, image[begin], (end - begin) * width);
      });
    }
  }
  return result;
}

// The left singular vectors and the singular values of a tall matrix.
Spectrum orthonormalised(const Context& context, const Table& vectors) {
  const int width = vectors.columns();
  Spectrum gram = symmetric_spectrum(context.sum_over_slices([&](int begin, int end) {
    Table part(width, width);
    for (int i = begin; i < end; ++i) {
      for (int j = 0; j < width; ++j)
        add_scaled(part[j], vectors[i][j], vectors[i], width);
    }
    return part;
  }));
  const double least = std::max(1e-13 * gram.values[0], 1e-40);
  for (int j = 0; j < width; ++j) {
    gram.values[j] = gram.values[j] > least ? std::sqrt(gram.values[j]) : 0;
    const double factor = gram.values[j] > 0 ? 1 / gram.values[j] : 0;
    for (int i = 0; i < width; ++i) gram.vectors[i][j] *= factor;
  }
  Table basis(vectors.rows(), width);
  context.for_each_slice([&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      for (int j = 0; j < width; ++j) {
        add_scaled(basis[i], vectors[i][j], gram.vectors[j], width);
      }
    }
  });
  return {std::move(gram.values), std::move(basis)};
}

// The rank after which the values fall by the largest factor, and that factor.
std::pair<int, double> widest_gap(const std::vector<double>& values) {
  std::pair<int, double> widest{1, 1};
  for (int rank = 1; rank < size_of(values) && values[rank - 1] > 0; ++rank) {
    const double ratio = values[rank] / values[rank - 1];
    if (ratio < widest.second) widest = {rank, ratio};
  }
  return widest;
}

}  // namespace

Spectrum residual_spectrum(const Context& context, const Residuals& residuals, int width,
                           int max_rounds, Random& random) {
  const int n = context.n_nodes();
  Spectrum spectrum{{}, Table(n, std::min(width, n))};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < spectrum.vectors.columns(); ++j) {
      spectrum.vectors[i][j] = random.uniform() - 0.5;
    }
  }
  // Subspace iteration. Each round shrinks the error by the ratio across the gap.
  for (int round = 1; round <= max_rounds; ++round) {
    spectrum =
        orthonormalised(context, apply_squared(context, residuals, spectrum.vectors));
    const double error =
        std::sqrt(n) * std::pow(widest_gap(spectrum.values).second, round);
    if (round >= 3 && error < 1) break;
  }
  return spectrum;
}

int suggested_communities(const Spectrum& spectrum) {
  return widest_gap(spectrum.values).first + 1;
}

Labels spectral_labels(const Context& context, const Spectrum& spectrum,
                       int n_communities, Random& random) {
  const int width = size_of(spectrum.values);
  const int dimensions = std::clamp(n_communities - 1, 1, width);
  // Each axis counts by how far it stands above the weakest, which is mostly noise.
  std::vector<double> lengths(dimensions);
  for (int j = 0; j < dimensions; ++j) {
    lengths[j] = std::sqrt(spectrum.values[j] - 0.9 * spectrum.values.back());
  }
  Table points(context.n_nodes(), dimensions);
  for (int i = 0; i < points.rows(); ++i) {
    double* point = points[i];
    for (int j = 0; j < dimensions; ++j) point[j] = lengths[j] * spectrum.vectors[i][j];
    if (!context.network.options.degree_corrected) continue;
    // Degree moves a node along its ray; only the direction tells its community.
    const double norm =
        std::sqrt(std::inner_product(point, point + dimensions, point, 0.));
    for (int j = 0; j < dimensions && norm > 0; ++j) point[j] /= norm;
  }
  return kmeans(points, n_communities, /*restarts=*/2, random).labels;
}

}  // namespace smlsbm
