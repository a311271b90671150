#!/bin/sh
# Usage: upload.sh 'MAP[?OPTION=VALUE&...]' FILE [PICTURE]
# Stores a map. A ROS map is two files: its YAML, then its picture.
set -eu
# shellcheck source=clients/curl/common.sh
. "$(dirname "$0")/common.sh"

case $# in
2) api "maps/$1" --upload-file "$2" ;;
3) api "maps/$1" --request PUT --form "yaml=@\"$2\"" --form "image=@\"$3\"" ;;
*) usage ;;
esac
