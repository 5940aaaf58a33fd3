"""A solver for schedlab studies: of the released jobs, always run the one that is due first."""

import json
import sys

request = json.load(sys.stdin)
jobs = request["jobs"]
waiting = set(range(len(jobs)))
time = request["start"]
order = []

while waiting:
    time = max(time, min(jobs[job]["r"] for job in waiting))
    chosen = min((jobs[job]["d"], job) for job in waiting if jobs[job]["r"] <= time)[1]
    waiting.remove(chosen)
    order.append(chosen)
    time += jobs[chosen]["p"]

print(json.dumps({"order": order}))
