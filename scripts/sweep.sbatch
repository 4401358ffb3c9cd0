#!/usr/bin/env bash
# One shard of a sweep, as a task of a Slurm job array that runs from 0 to SHARDS-1:
#
#   sbatch --array=0-3 scripts/sweep.sbatch SHARDS FOLDER INPUT [more arguments for far decide]
#
# With --parts before SHARDS, each task takes every machine, and one part of each lazy search:
#
#   sbatch --array=0-15 scripts/sweep.sbatch --parts 16 FOLDER INPUT --plan lazy:12
#
# With --census, each takes a shard of a tree:
#
#   sbatch --array=0-99 scripts/sweep.sbatch --census 100 FOLDER 6x2 [more arguments for far census]
#
# An index of an array is at most 1,000 unless the site has raised MaxArraySize. For more
# shards, submit several arrays, and have each add an offset to its indexes:
#
#   sbatch --array=0-999 scripts/sweep.sbatch --census --offset 1000 2000 FOLDER 6x2
#
# A task uses all the cores that it is given: those of -c, or a whole node where nodes are
# not shared. One that is run again resumes its own file. The number of shards is an
# argument, and not the array's size, so that tasks can be resubmitted alone.
#
# --requeue covers preemption and a failed node, but not the time limit. So a minute before
# that the task saves its work and requeues itself, up to FAR_REQUEUES times (100 unless set).
#SBATCH --job-name=far
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
set -euo pipefail
command=decide by=shard offset=0
while true; do
  case ${1:?the number of shards, a folder and an input are needed} in
  --parts) by=part ;;
  --census) command=census ;;
  --offset) offset=$2 && shift ;;
  *) break ;;
  esac
  shift
done
count=$1 folder=$2
shift 2
index=$((SLURM_ARRAY_TASK_ID + offset))
out=$folder/$by-$index.jsonl
restarts=${SLURM_RESTART_COUNT:-0}
mkdir -p "$folder"

# With no flock, the marker of this task's last run holds for 90 s, and a site may requeue sooner than that.
if ((restarts > 0)) && [[ -e $out.writer && -n $(find "$out.writer" -mmin -2) ]]; then
  sleep 95
fi

"${FAR:-far}" "$command" --quiet --jobs "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" \
  "--$by" "$index/$count" --out "$out" "$@" &
far=$!
out_of_time=false
trap 'out_of_time=true; kill -TERM $far 2>/dev/null || true' USR1
trap 'kill -TERM $far 2>/dev/null || true' TERM INT

# A signal ends a wait early, with a code above 128. The next gives that of far.
code=0
wait $far || code=$?
while kill -0 $far 2>/dev/null; do
  code=0
  wait $far || code=$?
done
if $out_of_time && ((code != 0 && restarts < ${FAR_REQUEUES:-100})); then
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit "$code"
