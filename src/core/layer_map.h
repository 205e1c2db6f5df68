#ifndef SMLSBM_CORE_LAYER_MAP_H
#define SMLSBM_CORE_LAYER_MAP_H

#include <vector>

#include "context.h"
#include "labels.h"
#include "linalg.h"
#include "random.h"

namespace smlsbm {

// Layers as points, placed by the edges that they share. This sees strata whose single
// layers are far too faint to fit. Of very many layers it maps a sample.
class LayerMap {
 public:
  LayerMap(const Context& context, LayerSet layers, int n_clusters_wanted,
           Random& random);

  // One more than the number of axes that stand out from the noise.
  int suggested_clusters() const;

  // Clusters of the mapped layers; fewer than asked if layers coincide.
  std::vector<LayerSet> clusters(int n_clusters, Random& random) const;

 private:
  LayerSet layers_;
  Spectrum spectrum_;
};

}  // namespace smlsbm

#endif
