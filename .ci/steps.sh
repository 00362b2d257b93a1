# Named steps, background jobs, and a scratch folder that ends with this shell.
scratch=$(mktemp -d)
declare -A started=()
cleanups=()

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# start NAME COMMAND...: runs it in the background, and holds its output back.
start() {
  "${@:2}" &>"$scratch/$1.log" &
  started[$1]=$!
}

# finish NAME: waits for that job, shows its output, and fails if it did.
finish() {
  local status=0
  wait "${started[$1]}" || status=$?
  unset "started[$1]"
  cat "$scratch/$1.log"
  if ((status != 0)); then echo "The background job '$1' failed: see above."; fi
  return "$status"
}

# After a failure the jobs still run to their end, because they stop servers of their own.
clean_up() {
  set +e
  for name in "${!started[@]}"; do finish "$name"; done
  for cleanup in "${cleanups[@]}"; do "$cleanup"; done
  rm -rf "$scratch"
}
trap clean_up EXIT
