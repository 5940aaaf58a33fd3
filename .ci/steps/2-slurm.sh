# Runs a study through a real Slurm, in two arrays and in folders with awkward names. Tasks are killed and cancelled,
# and what is merged in the end must equal a plain run.
set -euo pipefail

if [ "${1:-}" != --in-cluster ]; then
  MAX_ARRAY_SIZE=2 exec timeout 300 scripts/with-slurm.sh bash "$0" --in-cluster
fi

tests=$PWD/.ci/tests
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/it's 90%util \$HOME"
cd "$work/it's 90%util \$HOME"

# Task 1 stalls in this solver for as long as the file `hold` exists, so that the kill is sure to hit it.
cat > gate.sh <<'SOLVER'
while [ "${SLURM_ARRAY_TASK_ID:-}" = 1 ] && [ -e hold ]; do touch reached; sleep 0.1; done
echo '{"order": [0, 1, 2, 3, 4, 5, 6, 7]}'
SOLVER
cat > study.toml <<'STUDY'
name = "cluster"
repetitions = 12
algorithms = ["lazarev", "exact", "gate"]
instances = [{ family = "long-short", n = 8 }, { family = "uniform", n = 8 }]
solvers = [{ name = "gate", command = ["sh", "gate.sh"] }]
STUDY

touch hold
submit=("$SCHEDLAB" submit study.toml --shards 3 --out merged --partition test --time 5 --mem 200M --throttle 2)
first_array() { sed -n 's/^Submitted 2 shards .* job \([0-9]*\)\.$/\1/p'; }
await_queue() { until [ -z "$(squeue --noheader)" ]; do sleep 0.3; done; }
array=$("${submit[@]}" -- --quiet | first_array)
until [ -e reached ]; do sleep 0.2; done
if SQUEUE_NAMES=other "${submit[@]}" 2> twice.txt; then exit 1; fi
grep -q "already queued" twice.txt
scancel --signal=KILL --full "${array}_1"
await_queue
grep "missing or unfinished shards: 1/3" merged/slurm/merge-*.log

rm hold
"${submit[@]}" -- --wait | tee second.txt
grep -q "^Submitted 1 shard of 3" second.txt

# Submits with the given flags and cancels task 0 before it starts. The merge must miss that shard alone.
lose_a_task() {
  rm merged/slurm/merge-*.log
  array=$("${submit[@]}" "$@" -- --hold | first_array)
  scancel "${array}_0"
  scontrol release "$(squeue --noheader --format=%F | sort -u | paste -sd,)"
  await_queue
  grep "missing or unfinished shards: 0/3;" merged/slurm/merge-*.log
  "${submit[@]}" "$@" -- --wait | tee again.txt
  grep -q "^Submitted 1 shard of 3" again.txt
}
sed -i '1i seed = 2' study.toml
lose_a_task
lose_a_task --rerun
"$SCHEDLAB" run study.toml --out single > /dev/null
python3 "$tests/same_rows.py" merged single
test -s merged/report.html

# Another study of the same name is replaced, in a folder whose name has a backslash.
sed 's/n = 8/n = 9/g; s/, "gate"\]/]/; /^solvers/d' study.toml > twin.toml
"$SCHEDLAB" run twin.toml --out 'back\slash' > /dev/null
"$SCHEDLAB" submit study.toml --shards 1 --out 'back\slash' --overwrite -- --wait
python3 "$tests/same_rows.py" 'back\slash' single
test -s 'back\slash/slurm/shard-all.log'
