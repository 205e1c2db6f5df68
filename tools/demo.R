# Fits a model, prints it, and writes its plot to smlsbm-demo.png.
#
#   Rscript tools/demo.R [edges-file [layer-labels]]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
files <- commandArgs(trailingOnly = TRUE)
if (length(files) > 2 || any(files %in% c("-h", "--help"))) {
  stop("Usage: Rscript tools/demo.R [edges-file [layer-labels]]", call. = FALSE)
}
source(file.path(root, "tools", "setup.R"))
set_up(root)
library(smlsbm)
options(rlang_backtrace_on_error = "none")

set.seed(1)
layers <- if (length(files) == 0) {
  message("Building one microbial network for each group of nose and throat swabs.")
  correlation_layers(airway_swabs$counts, airway_swabs$samples$group)
} else {
  read_multiplex(files[1], layers = if (length(files) == 2) files[2])
}
fit <- smlsbm(layers)
print(fit)

ggplot2::ggsave(
  "smlsbm-demo.png", plot(fit), width = 8, height = 6, dpi = 150, bg = "white"
)
cat("\nWrote", normalizePath("smlsbm-demo.png"), "\n")
