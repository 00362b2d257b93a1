# Sets node24 to a Node 24, which production uses, or leaves it empty where none can be had.
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/muster/node-24
node24=

if [[ -x $prefix/bin/node ]] || micromamba create -q -y -p "$prefix" -c conda-forge 'nodejs=24'; then
  node24=$prefix/bin/node
  echo "The tests on servers run on Node $("$node24" --version)."
else
  echo "conda-forge gave no Node 24, so the tests run on Node $(node --version) again."
fi
