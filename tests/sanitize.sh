#!/bin/sh
# The kernels' property tests under AddressSanitizer and UBSan, in a copy. `make sanitize` runs it.
# With --short, the kernels are not optimized and only the tests of kernels/short.txt run.
# It needs GCC on Linux.
set -eu
if [ "${1-}" = --short ]; then
    export JSPGA_OPTIMIZE=-O0
    set -- @tests/kernels/short.txt
else
    export JSPGA_OPTIMIZE=-O1  # -O3 takes half as long again here
    set -- -n auto tests/kernels tests/ga tests/solver tests/dispatch tests/algorithms/test_decoding.py
fi
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
PYTHONPATH=tests python -c 'import pathlib, projects, sys; projects.Project.create(pathlib.Path(sys.argv[1]))' "$copy"
cd "$copy"
truncate --size 0 jspga/kernels/*.so  # so that they count as outdated

export PYTHONPATH="$copy"
CXXFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" \
    python scripts/build.py
python -c 'from jspga.kernels import _ga, _general, _insertion, _tabu' 2>&1 | grep -q ASan ||
    { echo "error: the sanitized kernels are not the ones that load" >&2; exit 1; }

# Python itself is not built with them. It keeps memory until it exits, which is no leak.
LD_PRELOAD="$($CXX -print-file-name=libasan.so) $($CXX -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 python -m pytest -q --no-skips --capture=sys "$@"
