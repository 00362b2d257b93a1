-- A time for each level becomes a list of proofs. The old columns did not tell a recovery code
-- from an authenticator's, so each `otp` counts as the latter.
ALTER TABLE "sessions" ADD COLUMN "proofs" JSONB;

UPDATE sessions SET proofs = (
  SELECT coalesce(jsonb_agg(jsonb_build_object(
    'method', method, 'acr', 'urn:muster:acr:' || level, 'amr', amr, 'primary', is_primary,
    'at', floor(extract(epoch FROM at) * 1000)::bigint) ORDER BY at), '[]')
  FROM (SELECT CASE WHEN password_at IS NULL THEN 'pop' ELSE 'pwd' END AS first_step) opened,
    LATERAL (VALUES
      ('password', 'password', ARRAY['pwd'], true, password_at),
      ('email', 'email', ARRAY[first_step, 'email']
        || CASE first_step WHEN 'pop' THEN ARRAY['mfa'] END, false, email_at),
      ('authenticator', 'otp', ARRAY[first_step, 'otp', 'mfa'], false, otp_at),
      ('passkey', 'passkey', ARRAY['pop', 'mfa'], true, passkey_at)
    ) proof (method, level, amr, is_primary, at)
  WHERE at IS NOT NULL);

ALTER TABLE "sessions" ALTER COLUMN "proofs" SET NOT NULL,
  DROP COLUMN "password_at", DROP COLUMN "email_at", DROP COLUMN "otp_at", DROP COLUMN "passkey_at";

-- A grant took its level from its session, and keeps its own time.
ALTER TABLE "grants" ADD COLUMN "proof" JSONB;

UPDATE grants g
SET proof = given || jsonb_build_object('at', floor(extract(epoch FROM g.auth_time) * 1000)::bigint)
FROM sessions s, jsonb_array_elements(s.proofs) given
WHERE s.id = g.session_id AND given->>'acr' = g.acr;

-- One whose session never proved its level must give no token.
DELETE FROM grants WHERE proof IS NULL;

ALTER TABLE "grants" ALTER COLUMN "proof" SET NOT NULL, DROP COLUMN "acr", DROP COLUMN "auth_time";
