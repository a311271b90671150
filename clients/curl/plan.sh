#!/bin/sh
# Usage: plan.sh MAP X,Y[,Z] X,Y[,Z] [BUDGET_MS]
# Plans from the first point to the second, and prints the events as they come.
set -eu
# shellcheck source=clients/curl/common.sh
. "$(dirname "$0")/common.sh"

[ $# -eq 3 ] || [ $# -eq 4 ] || usage
api plans --no-buffer --header 'Accept: text/event-stream' --data "{
    \"map\": \"$1\",
    \"start\": {\"position\": [$2]},
    \"goal\": {\"position\": [$3]},
    \"time_budget_ms\": ${4:-1000}
}"
