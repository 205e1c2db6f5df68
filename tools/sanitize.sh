#!/usr/bin/env bash
# Runs the tests, or those that match a pattern, under AddressSanitizer and
# UndefinedBehaviorSanitizer with GCC on Linux. Run tools/test.R once first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/library" "$scratch/smlsbm"
cp -r "$root"/{DESCRIPTION,NAMESPACE,R,src,data,inst} "$scratch/smlsbm"

sanitizers='-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
cat >"$scratch/Makevars" <<MAKEVARS
CXX17FLAGS = -g1 -O1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS $sanitizers
LDFLAGS = $sanitizers
MAKEVARS
export R_LIBS="$scratch/library:$root/tools/library${R_LIBS:+:$R_LIBS}"
R_MAKEVARS_USER="$scratch/Makevars" MAKEFLAGS=-j2 R CMD INSTALL --preclean \
  --no-test-load --no-byte-compile -l "$scratch/library" "$scratch/smlsbm" >/dev/null

# R itself is not instrumented, so the runtime is preloaded, with the C++ library for its
# exceptions. R and the programs that it starts keep memory until they exit, so leaks go
# to a log, and only those that passed through the package's own code count.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS="detect_leaks=1:leak_check_at_exit=1:log_path=$scratch/report" \
  LSAN_OPTIONS=exitcode=0 UBSAN_OPTIONS=print_stacktrace=1 NOT_CRAN=true \
  Rscript -e 'testthat::test_dir(commandArgs(TRUE)[1], filter = commandArgs(TRUE)[2],
    package = "smlsbm", load_package = "installed", reporter = "summary")
    invisible(file.create(commandArgs(TRUE)[3]))' \
  "$root/tests/testthat" "${1:-.}" "$scratch/passed" || true

touch "$scratch/report.none"
faults=$(cat "$scratch"/report.* |
  awk -v RS= '/AddressSanitizer: [a-zA-Z-]+ |runtime error|smlsbm(::|\.so)/')
if [ -n "$faults" ] || [ ! -e "$scratch/passed" ]; then
  echo "$faults" | head -n 100
  echo "The sanitized tests failed"
  exit 1
fi
echo "The sanitizers found nothing"
