#!/usr/bin/env bash
# Runs one sweep three ways: in one process, under GNU parallel, and as a Slurm
# array on a cluster of this host alone, which it starts on loopback and stops.
# In each of the last two a task is killed and run again. The reports must agree.
# Last, Slurm runs one search in parts and one census in shards, with an offset, and carries that on.
# Each must join to the whole. And a task that is told of its time limit must save its work and requeue itself.
#
# Usage, as root: scripts/check-schedulers.sh INPUT [more arguments for far decide]
# It needs far on PATH, and Debian's parallel, slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
dir=$(mktemp -d)
daemons=()
stop() {
  if ((${#daemons[@]})); then
    timeout 10 scancel --quiet --user "$(id -un)" || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
  fi
  rm -rf "$dir"
}
trap stop EXIT

await() {
  for _ in $(seq 1200); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.1
  done
  echo "gave up waiting for: $*" >&2
  tail -n 20 "$dir"/*.log >&2
  return 1
}

# Kills the task that writes a file, once it has saved something.
kill_writer() {
  await test -s "$1"
  pkill -KILL -f -- "^[^ ]*far decide .*--out $1" || { echo "the task ended before it could be killed; give it more work" >&2; return 1; }
}

compare() {
  for format in text jsonl; do
    cmp <(far report --format $format "$dir/one.jsonl") <(far report --format $format "$dir/$1"/shard-*.jsonl)
  done
  echo "$1: the same report as one process"
}

far decide --quiet --out "$dir/one.jsonl" "$@" 2>/dev/null

mkdir "$dir/parallel"
in_parallel() {
  parallel --will-cite --quote far decide --quiet --jobs 1 --shard {}/4 --out "$dir/parallel/shard-{}.jsonl" "$@" ::: 0 1 2 3 2>/dev/null
}
in_parallel "$@" &
kill_writer "$dir/parallel/shard-0.jsonl"
wait $! || true
in_parallel "$@"
compare parallel

export SLURM_CONF=$dir/slurm.conf
mkdir "$dir/state" "$dir/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=far
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=n1 Default=YES State=UP
CONF
(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --foreground --force --key-file "$dir/munge.key" --socket "$dir/munge.socket" \
  --pid-file "$dir/munge.pid" --seed-file "$dir/munge.seed" >"$dir/munge.log" 2>&1 &
daemons+=($!)
await test -S "$dir/munge.socket"
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N n1 >"$dir/slurmd.log" 2>&1 &
daemons+=($!)
node_is_idle() { [[ $(sinfo --noheader --format %t) == idle ]]; }
await node_is_idle

submit() {
  local tasks=$1
  shift
  sbatch --quiet --wait --array="$tasks" --output "$dir/task-%a.log" "$here/sweep.sbatch" 4 "$dir/slurm" "$@"
}
submit 0-3 "$@" &
kill_writer "$dir/slurm/shard-2.jsonl"
wait $! || true
submit 2 "$@"
compare slurm

hard=(1RB0LA_0RC0RB_1LD1LA_1LC1RE_1RF0RD_1LC--- --plan lazy:8)
sbatch --quiet --wait --array=0-3 --output "$dir/part-%a.log" "$here/sweep.sbatch" --parts 4 "$dir/parts" "${hard[@]}"
cmp <(far decide --format jsonl "${hard[@]}" 2>/dev/null) <(far report --format jsonl "$dir"/parts/part-*.jsonl)
echo "parts: the same record as one process"

census() { sbatch --quiet --wait --array=0-1 --output "$dir/census-%A-%a.log" "$here/sweep.sbatch" --census "$@"; }
census 4 "$dir/census" 4x2 --plan quick
census --offset 2 4 "$dir/census" 4x2 --plan quick
cmp <(far census 4x2 --plan quick 2>&1 >/dev/null) <(far report --no-kinds "$dir"/census/shard-*.jsonl)
echo "census: the same table as one process"
census 2 "$dir/further" --from "$dir"/census/shard-*.jsonl
cmp <(far census 4x2 2>&1 | tail -n 4) <(far report "$dir"/further/shard-*.jsonl | tail -n 4)
echo "census --from: the same totals as a direct one"

job=$(sbatch --parsable --array=0 --output "$dir/limit.log" "$here/sweep.sbatch" 1 "$dir/limit" "${hard[0]}" --plan lazy:16)
await test -e "$dir/limit/shard-0.jsonl"
sleep 1
scancel --batch --signal=USR1 "$job"
is_requeued() { scontrol show job "${job}_0" | grep -q 'Restarts=1'; }
await is_requeued
grep -q interrupted "$dir/limit/shard-0.jsonl"
echo "time limit: the task saved its work, and was requeued"
