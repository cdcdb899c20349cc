#!/usr/bin/env bash
# A made-up queue.
set -euo pipefail
limit=${LIMIT:-9}

drain() {
  local total=0
  for job in "$@"; do
    if [[ -z "$job" || $total -gt $limit ]]; then
      continue
    elif [ -f "$HOME/$job" ]; then
      total=$((total + $(wc -l < "$job")))
    fi
    echo "$job: $total" >> log.txt
  done
  case "$total" in
    0) return 1 ;;
    *) printf '%s\n' "$total" | sort -n ;;
  esac
}

while read -r line; do
  LC_ALL=C drain "$line" && echo done
done < jobs.txt
