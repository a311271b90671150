#!/bin/sh
# Usage: wait.sh REQUEST.json
# Sends a whole request, and prints only the finished plan.
set -eu
# shellcheck source=clients/curl/common.sh
. "$(dirname "$0")/common.sh"

[ $# -eq 1 ] || usage
api 'plans?wait=true' --data-binary "@$1"
