# Both methods on the 18 body sites.
# Run from the package's root, with SMLSBM_DATA set: Rscript bench/body-sites.R

source("bench/scenarios.R")

layers <- body_sites()
sites <- utils::read.delim(body_site_files()[2])

published <- over_seeds(5, function() {
  fit <- fit_quietly(layers, 6, method = "two_phase")
  nmi(layer_strata(fit), sites$paper_stratum)
})
cat("two_phase against the published strata, NMI:", round(published, 2), "\n")
cat("mean:", round(mean(published), 3), "\n\n")

runs <- over_seeds(10, function() layer_strata(smlsbm(layers)))
regions <- sub("nasal", "skin", sites$region)
is_mixed <- apply(runs, 1, function(strata) any(rowSums(table(strata, regions) > 0) > 1))
agreement <- utils::combn(10, 2, function(pair) nmi(runs[pair[1], ], runs[pair[2], ]))
cat("joint, numbers of strata:", apply(runs, 1, max), "\n")
cat("runs with a stratum that mixes regions:", sum(is_mixed), "\n")
cat("mean NMI between runs:", round(mean(agreement), 3), "\n")
writeLines(vapply(split(colnames(runs), runs[1, ]), toString, character(1)))
