# Starts a private PostgreSQL and Redis that end with this shell, and sets database_url and redis_url.
postgres_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
postgres_dir=$scratch/postgres
as_postgres() { (cd / && runuser -u postgres -- "$postgres_bin/$1" "${@:2}" >/dev/null); }
free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log('%s', s.address().port); s.close(); })"
}

chmod 711 "$scratch"
install -d -m 700 -o postgres "$postgres_dir"
as_postgres initdb --pgdata "$postgres_dir" --username root --auth trust --locale C.UTF-8 --no-sync
port=$(free_port)
# The data is thrown away, and with fsync each DROP DATABASE waits for the disk.
as_postgres pg_ctl start --pgdata "$postgres_dir" --log "$postgres_dir/server.log" \
  --options "-p $port -h 127.0.0.1 -k '' -c fsync=off -c full_page_writes=off -c max_connections=200"
stop_postgres() { as_postgres pg_ctl stop --pgdata "$postgres_dir" --mode immediate; }
cleanups+=(stop_postgres)
database_url=postgres://root@127.0.0.1:$port/postgres

port=$(free_port)
redis-server --bind 127.0.0.1 --port "$port" --save '' --dir "$scratch" >/dev/null &
redis_pid=$!
stop_redis() { kill "$redis_pid"; }
cleanups+=(stop_redis)
redis_url=redis://127.0.0.1:$port
timeout 30 bash -c "until redis-cli -u $redis_url ping &>/dev/null; do sleep 0.1; done"
