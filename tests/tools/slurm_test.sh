#!/usr/bin/env bash
# Runs a campaign on a Slurm cluster of one node, which listens on loopback only, and cancels one of its tasks.
# Then it takes up another while its array is still queued.
# The results must be those of a local sweep. Arguments: the program and a scenario.
set -euo pipefail
program=$1
scenario=$2
PATH="$PATH:/usr/sbin"
for tool in munged slurmctld slurmd sbatch; do
  command -v "$tool" >/dev/null || { echo "skipped: $tool is not installed" && exit 77; }
done

work="$(mktemp -d)"
chmod 755 "$work"
started=()
finish() {
  local status=$?
  ((status == 0)) || tail -n 20 "$work"/*.log "$work"/cluster/slurm/*.out || true
  timeout 10 scancel --name riskway 2>/dev/null || true
  kill "${started[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
export SLURM_CONF="$work/slurm.conf"
trap finish EXIT
cd "$work"

# Waits up to a minute for a command to succeed.
await() {
  for _ in $(seq 600); do
    if "$@"; then return; fi
    sleep 0.1
  done
  echo "gave up waiting for: $*"
  return 1
}

host="$(hostname -s)"
port=$((20000 + $$ % 5000 * 2))
mkdir state spool
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
MaxArraySize=3
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=short Nodes=ALL
END
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --socket "$work/munge.socket" --key-file "$work/munge.key" --pid-file "$work/munged.pid" \
  --seed-file "$work/munged.seed" >munged.log 2>&1 &
started+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
started+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
started+=($!)
is_idle() { [[ "$(sinfo --noheader --format %t 2>/dev/null)" == idle ]]; }
await is_idle

sweep=("$program" sweep "$scenario" --runs 40 --chunk 10 --set duration=3 --set expect.outcome=timeout)
"${sweep[@]}" --out local >local.log || (($? == 1))
if "${sweep[@]}" --out refused --slurm --partition missing 2>refused.log; then exit 1; fi
grep -q "Slurm refused the job" refused.log

"${sweep[@]}" --out cluster --slurm --partition short --time 5 >cluster.log 2>&1 &
sweeping=$!
started+=("$sweeping")
await test -s cluster/chunks/000000.jsonl
scancel "$(squeue --noheader --format %F | head -n 1)_0"
wait "$sweeping" || (($? == 1))

# Four chunks take two arrays, and making up for the cancelled task takes a third.
grep -q CANCELLED cluster/slurm/*_0.out
diff <(grep submitting cluster.log) <(printf 'submitting an array of %s\n' '3 tasks' '1 task' '1 task')
without_timing() { sed -E 's/(,[^,]*){9}$//' "$1/results.csv"; }
diff <(without_timing local) <(without_timing cluster)
(($(cat cluster/chunks/*.jsonl | wc -l) <= 41))

# An estimate's stages are submitted one after another.
estimate=("$program" estimate "$scenario" --runs 250 --chunk 200 --set duration=0.1 --set expect.outcome=timeout
  --set 'expect.min_clearance={above=21}' --json)
"${estimate[@]}" --out here >here.json
"${estimate[@]}" --out there --slurm --partition short >there.json 2>there.log
diff here.json <(sed 's/run there/run here/' there.json)
(($(grep -c submitting there.log) > 1))

# The planner waits for a file, so the array outlasts the command that submitted it.
cat >gated.sh <<'END'
touch started
until [ -e go ]; do sleep 0.1; done
read -r line && echo '{"protocol": 1}'
while read -r line; do echo '{"controls": [[0, 0]]}'; done
END
again=("$program" sweep "$scenario" --runs 2 --chunk 1 --set duration=0.1 --set expect.outcome=timeout --out again
  --planner-command 'sh gated.sh' --program-timeout 100 --slurm --partition short --throttle 1)
"${again[@]}" >interrupted.log 2>&1 &
sweeping=$!
started+=("$sweeping")
await test -e started
kill "$sweeping"
wait "$sweeping" || true
[[ "$(scontrol show job)" == *ArrayTaskThrottle=1* ]]
"${again[@]}" >resumed.log 2>&1 &
sweeping=$!
started+=("$sweeping")
await grep -qE 'waiting for the array|submitting' resumed.log
touch go
wait "$sweeping"
if grep submitting resumed.log; then exit 1; fi
