#include "layer_map.h"

#include <algorithm>
#include <utility>

#include "kmeans.h"
#include "similarity.h"

namespace smlsbm {
namespace {

constexpr int kSampleSize = 200;

// The diagonal holds each layer's own noise, so the mean correlation stands in for it.
Table with_imputed_diagonal(Table correlations) {
  const int n = correlations.rows();
  double total = 0;
  for (int a = 0; a < n; ++a) {
    for (int b = 0; b < a; ++b) total += correlations[a][b];
  }
  for (int a = 0; a < n; ++a) correlations[a][a] = 2 * total / std::max(n * (n - 1), 1);
  return correlations;
}

}  // namespace

LayerMap::LayerMap(const Context& context, LayerSet layers, int n_clusters_wanted,
                   Random& random)
    : layers_(std::move(layers)) {
  const int sample_size = std::max(kSampleSize, 2 * n_clusters_wanted);
  if (size_of(layers_) > sample_size) {
    random.shuffle(layers_);
    layers_.resize(sample_size);
  }
  spectrum_ = symmetric_spectrum(
      double_centred(with_imputed_diagonal(layer_correlations(context, layers_))));
}

int LayerMap::suggested_clusters() const {
  // Noise spreads evenly about the median, so its lower edge shows where its upper is.
  const std::vector<double>& values = spectrum_.values;
  const double median = values[values.size() / 2];
  const double edge = median + 1.15 * (median - values.back());
  return 1 +
         static_cast<int>(std::count_if(values.begin(), values.end(), [&](double value) {
           return value > std::max(edge, 1e-9);
         }));
}

std::vector<LayerSet> LayerMap::clusters(int n_clusters, Random& random) const {
  const Table points = principal_coordinates(spectrum_, std::max(n_clusters - 1, 1));
  return split_by(layers_, kmeans(points, n_clusters, /*restarts=*/10, random).labels);
}

}  // namespace smlsbm
