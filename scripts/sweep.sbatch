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
# A task that is run again resumes its own file. The number of shards is an
# argument, and not the array's size, so that tasks can be resubmitted alone.
#SBATCH --job-name=far
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
command=decide by=shard
case $1 in
--parts) by=part && shift ;;
--census) command=census && shift ;;
esac
count=$1 folder=$2
shift 2
mkdir -p "$folder"
exec "${FAR:-far}" "$command" --quiet --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  "--$by" "$SLURM_ARRAY_TASK_ID/$count" --out "$folder/$by-$SLURM_ARRAY_TASK_ID.jsonl" "$@"
