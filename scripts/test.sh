#!/usr/bin/env bash
# Runs the tests as "go test ./..." does, and then names each one that was skipped, with its reason.
set -uo pipefail
cd "$(dirname "$0")/.."
go test -v "$@" ./... 2>&1 | awk '
  /^=== / { if ($2 == "RUN") held = ""; next }
  /^ *--- SKIP/ { sub(/^ *[^ ]*: /, "", last); skipped[++n] = $3 ": " last; held = ""; next }
  /^ *--- PASS/ { held = ""; next }
  /^ *--- FAIL/ { print; printf "%s", held; held = ""; next }
  /^PASS$|^\?/ { next }
  /^    / { last = $0; held = held $0 "\n"; next }
  { printf "%s", held; held = ""; print }
  END {
    print n ? n " skipped, and so not tested:" : "no test was skipped"
    for (i = 1; i <= n; i++) print "  " skipped[i]
  }'
