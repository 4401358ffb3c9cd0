#!/usr/bin/env bash
# Fails if a program written against a release's exported Go names would no longer build.
# It needs the repository's history, and apidiff from golang.org/x/exp.
set -euo pipefail
cd "$(dirname "$0")/.."
releases=(26ad094 bdf34a8 fefde3b)
module=$(go list -m)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for release in "${releases[@]}"; do
  if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
    echo "skipped: this copy has no history back to the release $release"
    continue
  fi
  mkdir "$scratch/$release"
  git archive "$release" | tar -x -C "$scratch/$release"
  (cd "$scratch/$release" && apidiff -m -w "$scratch/api" "$module")
  apidiff -m -incompatible "$scratch/api" "$module" >"$scratch/breaks" 2>"$scratch/log" || { cat "$scratch/log"; exit 1; }
  if grep . "$scratch/breaks"; then
    echo "these changes break the API of $release"
    exit 1
  fi
  echo "the API of $release is kept"
done
