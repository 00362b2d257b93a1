DROP INDEX people_invited_idx;

-- Most people have a password, so this way round rewrites the fewest rows.
ALTER TABLE "people" ADD COLUMN "claimed" BOOLEAN NOT NULL DEFAULT true;
ALTER TABLE "people" ALTER COLUMN "claimed" SET DEFAULT false;
CREATE INDEX people_invited_idx ON people (sort_name, id) WHERE NOT claimed;

UPDATE people SET claimed = false WHERE password_hash IS NULL;
