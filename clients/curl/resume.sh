#!/bin/sh
# Usage: resume.sh PLAN [LAST_EVENT_ID]
# Prints a plan's events from the first, or after the last one that you saw.
set -eu
# shellcheck source=clients/curl/common.sh
. "$(dirname "$0")/common.sh"

[ $# -eq 1 ] || [ $# -eq 2 ] || usage
api "plans/$1/events" --no-buffer --header "Last-Event-ID: ${2:-0}"
