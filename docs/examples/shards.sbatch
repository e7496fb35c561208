#!/usr/bin/env bash
# One task of a Slurm array does one shard of an ellproof command. From a folder that all the nodes share:
#
#   job=$(sbatch --parsable --array=1-8 shards.sbatch table 3..200)
#   sbatch --wait --dependency=afterany:$job --output=table.jsonl --wrap "ellproof merge ellproof-$job"
#
# To repeat a task that was lost, give the number of shards and the folder of the first attempt:
#
#   SHARDS=8 RESULTS=ellproof-$job sbatch --array=5 shards.sbatch table 3..200
#
#SBATCH --job-name=ellproof
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --output=ellproof-%A-%a.log
set -euo pipefail

shard=${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}
results=${RESULTS:-ellproof-$SLURM_ARRAY_JOB_ID}
mkdir -p "$results"
exec ellproof "$@" --shard "$shard/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --format json >"$results/$shard.jsonl"
