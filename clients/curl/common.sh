# shellcheck shell=sh
# What the scripts here share. The server is $DELTAPLAN_URL, and its token, if it has one, is $DELTAPLAN_TOKEN.

# Usage: api PATH [CURL OPTION...]. A refusal prints the server's reason and fails.
api() {
    path=$1
    shift
    # On standard input the token stays out of the list of processes.
    if [ -n "${DELTAPLAN_TOKEN:-}" ]; then printf 'Authorization: Bearer %s\n' "$DELTAPLAN_TOKEN"; fi |
        curl --silent --show-error --fail-with-body --globoff --header @- \
            "${DELTAPLAN_URL:-http://127.0.0.1:8080}/v1/$path" "$@"
}

# Prints the comment at the head of the script, and stops.
usage() {
    sed -n '2,/^[^#]/s/^# //p' "$0" >&2
    exit 2
}
