#!/bin/sh
# Writes a dated backup into a folder, and then deletes those older than 30 days, broken-off ones too.
set -eu
folder=${1:?Name the folder.}
node "$(dirname "$0")/../packages/cli/dist/main.js" backup "$folder/muster-$(date -u +%Y%m%dT%H%M%SZ).backup"
find "$folder/" -maxdepth 1 -name 'muster-*.backup*' -mtime +30 -delete
