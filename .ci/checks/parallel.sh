#!/usr/bin/env bash
# Shards run by GNU parallel, and by the Slurm script, merge into the output of a single run.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
shards=3

# Statuses 1 and 3 are results like any other, and must come through the merge unchanged.
compare() {
    local single=0 merged=0
    "$ELLPROOF" "$@" --format json >"$scratch/single" || single=$?
    [ -s "$scratch/single" ]
    seq $shards | parallel --will-cite --quote "$ELLPROOF" "$@" --format json --jobs 1 --shard "{}/$shards" \
        >"$scratch/shards" || true
    "$ELLPROOF" merge "$scratch/shards" >"$scratch/merged" || merged=$?
    cmp "$scratch/single" "$scratch/merged"
    [ $single -eq $merged ]

    grep -v '"shard":{"version":1,"index":2,' "$scratch/shards" >"$scratch/missing"
    cat "$scratch/shards" "$scratch/missing" >"$scratch/doubled"
    for damage in missing doubled; do
        if "$ELLPROOF" merge "$scratch/$damage" >/dev/null; then
            echo "merge accepted a $damage shard" >&2
            exit 1
        fi
    done
    echo "$1: $(wc -l <"$scratch/merged") records agree, with status $merged"
}

for a in $(seq -20 20); do
    for b in $(seq 3 7 60); do echo "[$a, $b]"; done
done >"$scratch/curves.txt"

compare verify verify
compare efd "$SHARED/efd/g1p/data/edwards"
compare curve --batch "$scratch/curves.txt" --only torsion,conductor
compare table 3..30

# The array script, under the variables that Slurm gives each task.
mkdir "$scratch/bin"
ln -s "$ELLPROOF" "$scratch/bin/ellproof"
for task in $(seq $shards); do
    PATH=$scratch/bin:$PATH RESULTS=$scratch/array SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=$shards \
        bash docs/examples/shards.sbatch table 3..30
done
"$ELLPROOF" merge "$scratch/array" | cmp - "$scratch/single"
