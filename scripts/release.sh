#!/usr/bin/env bash
# Builds release archives for Linux, macOS and Windows, on amd64 and arm64, with no cgo.
#
# Usage: scripts/release.sh VERSION [FOLDER]     (the folder is dist unless given)
set -euo pipefail
version=${1:?usage: scripts/release.sh VERSION [FOLDER]}
mkdir -p "${2:-dist}"
out=$(cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

for os in linux darwin windows; do
  for arch in amd64 arm64; do
    export CGO_ENABLED=0 GOOS=$os GOARCH=$arch
    name=far-$version-$os-$arch
    mkdir -p "$stage/$name/licenses"
    go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/far
    cp -R README.md LICENSE CITATION.cff docs examples scripts "$stage/$name/"
    # The binary holds other people's modules, whose licences must go with it.
    go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/far | sort -u |
      while read -r module folder; do
        find "$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} + >"$stage/$name/licenses/${module//\//_}.txt"
      done
    if [[ $os == windows ]]; then
      rm -f "$out/$name.zip"
      (cd "$stage" && zip -qr "$out/$name.zip" "$name")
    else
      tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
    fi
  done
done
(cd "$out" && sha256sum far-"$version"-* >SHA256SUMS && cat SHA256SUMS)
