#!/bin/bash
# Installs the Debian packages that are missing: tools/packages.sh build|test|ci
set -euo pipefail

build=(build-essential cmake pkg-config libz3-dev libyaml-dev libglib2.0-dev libjansson-dev
    libclang-dev)
test=("${build[@]}" libcriterion-dev libck-dev liburcu-dev uthash-dev libroaring-dev z3 cvc5 g++
    python3-jsonschema python3-yaml groff-base clang libclang-rt-dev llvm libcuckoo-dev)
ci=("${test[@]}" clang-format clang-tidy shellcheck file git)

case ${1-} in
build) wanted=("${build[@]}") ;;
test) wanted=("${test[@]}") ;;
ci) wanted=("${ci[@]}") ;;
*)
    echo "usage: $0 build|test|ci" >&2
    exit 2
    ;;
esac

if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here. Going on as if these, by their Debian names, are installed:" >&2
    echo "  ${wanted[*]}" >&2
    exit 0
fi

missing=()
for package in "${wanted[@]}"; do
    status=$(dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null || true)
    grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo "${as_root[@]}")
fi
echo "Installing ${missing[*]}" >&2
# One source that cannot be reached need not be the one that has these packages.
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" apt-get install -qq --yes --no-install-recommends "${missing[@]}"
