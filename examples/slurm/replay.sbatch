#!/bin/bash
# Renders recordings as a Slurm job array, one shard a task. The arguments are those of `manyview replay`:
#
#   sbatch --array=0-15 replay.sbatch recordings/ --assets ~/habitat-lab -o rendered --format mp4
#
# Submit it from a project that has manyview installed, on a file system that all nodes share, and add what your
# cluster needs, such as --gpus=1. A task that is killed loses only the recordings that it had open: submit the same
# line again, and only what is unfinished is done.
#
#SBATCH --job-name=manyview-replay
#SBATCH --array=0-3
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=manyview-replay-%A_%a.log
set -euo pipefail

# To run only some tasks again, say how many there were: SHARDS=16 sbatch --array=3,7 replay.sbatch ...
if [[ -z "${SHARDS:-}" ]]; then
  SHARDS="${SLURM_ARRAY_TASK_COUNT:?Submit this script with sbatch.}"
  if ((SLURM_ARRAY_TASK_MIN > 1 || SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != SHARDS)); then
    echo "The array is neither 0 to N - 1 nor 1 to N. Set SHARDS to N." >&2
    exit 2
  fi
fi

# --no keeps npx from downloading anything.
exec npx --no -- manyview replay --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" "$@"
