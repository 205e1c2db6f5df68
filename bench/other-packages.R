# Strata NMI of the CRAN packages rMultiNet and graphclust, which must be installed.
# graphclust is too slow for more than one small network.
# Run from the package's root: Rscript bench/other-packages.R

source("bench/scenarios.R")
source("bench/peers.R")

scored <- function(method) {
  function(network) {
    time <- seconds(strata <- method(network))
    c(nmi = nmi(network$strata, strata), seconds = time)
  }
}

print_table(
  "rMultiNet, given S and K, 5 networks each",
  over_scenarios(strata_scenarios, 5, scored(rmultinet_strata))
)
print_table("graphclust, 1 network", over_scenarios(
  alist(two(10, 20)), 1, scored(graphclust_strata)
))
