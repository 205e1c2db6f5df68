#!/usr/bin/env bash
# Builds the package and runs R CMD check --as-cran on it, without the checks that need
# the network. Any error or warning fails, and any note but the one on installed size.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export R_LIBS="$root/tools/library${R_LIBS:+:$R_LIBS}" MAKEFLAGS=${MAKEFLAGS:--j2}
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
R CMD build "$root"
R CMD check --as-cran --no-manual smlsbm_*.tar.gz
if grep -E '\.\.\. .*(NOTE|WARNING|ERROR)$' smlsbm.Rcheck/00check.log |
  grep -v 'installed package size'; then
  exit 1
fi
