// Past punches, written by SQL in the order in which they would have arrived. The rows have the
// size and the links of real ones, but not their keyed hashes: `muster verify` would refuse them.

const HASH = (seq) =>
  `rtrim(encode(sha256(uuid_send(person_id) || int4send(${seq})), 'base64'), '=')`;
const BROWSER = 'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0.0.0 Mobile';

// $1 is the date and $2 the number of facts before it. About one check-in in twelve is late.
const ONE_DAY = `
  WITH shifts AS (
    SELECT id AS person_id, gen_random_uuid() AS id, site,
      ($1::date + time '07:43') AT TIME ZONE 'Europe/Berlin' + random() * interval '25 min' AS in_at,
      ($1::date + time '16:30') AT TIME ZONE 'Europe/Berlin' + random() * interval '20 min' AS out_at
    FROM attendance.people
  ), intervals AS (
    INSERT INTO attendance.intervals (id, person_id, site, time_zone, date, in_at, out_at,
      abandon_at, state, breaks, corrected, attested, imported, in_seq, out_seq)
    SELECT id, person_id, site, 'Europe/Berlin', $1, in_at, out_at, in_at + interval '16 hours',
      'closed', '[]', false, false, false, $2::int + 1, $2 + 2
    FROM shifts ORDER BY in_at
  )
  INSERT INTO attendance.facts (person_id, seq, kind, subject_id, at, recorded_at, source, actor_id,
    site, address, user_agent, acr, amr, auth_time, session_id, client_id, previous_hash, hash)
  SELECT person_id, seq, kind, id, at, at, 'self', person_id, site, '127.0.0.1', '${BROWSER}',
    'urn:muster:acr:otp', '{pwd,otp,mfa}', date_part('epoch', at), id, 'clock',
    CASE WHEN seq = 1 THEN '' ELSE ${HASH('seq - 1')} END, ${HASH('seq')}
  FROM shifts, LATERAL (VALUES ($2 + 1, 'in', in_at), ($2 + 2, 'out', out_at)) punch (seq, kind, at)`;

/** A check-in and a check-out for everyone, on each weekday of so many days up to yesterday. */
export async function addHistory({ db }, days) {
  if ((await db.query('SELECT FROM attendance.chains LIMIT 1')).rowCount > 0) return;
  const { rows } = await db.query(
    `SELECT (current_date - ago)::text AS date FROM generate_series($1::int, 1, -1) ago
     WHERE date_part('isodow', current_date - ago) < 6`,
    [days],
  );
  await db.query('BEGIN; ALTER TABLE attendance.facts DISABLE TRIGGER USER; SET LOCAL jit = off');
  for (const [index, { date }] of rows.entries()) await db.query(ONE_DAY, [date, 2 * index]);
  await db.query(
    `INSERT INTO attendance.chains (person_id, seq, hash)
     SELECT person_id, $1::int, ${HASH('$1')} FROM (SELECT id AS person_id FROM attendance.people) p`,
    [2 * rows.length],
  );
  await db.query('ALTER TABLE attendance.facts ENABLE TRIGGER USER; COMMIT');
  await db.query('VACUUM ANALYZE');
}
