CREATE TABLE "outside_identities" (
    "source" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "person_id" UUID NOT NULL,

    CONSTRAINT "outside_identities_pkey" PRIMARY KEY ("source","subject")
);

CREATE INDEX "outside_identities_person_id_idx" ON "outside_identities"("person_id");

-- Of people who share an externalId, the oldest account gets the identity. Each keeps it in `sent`.
INSERT INTO outside_identities (source, subject, person_id)
SELECT DISTINCT ON (external_id) 'scim', external_id, person_id
FROM scim_users JOIN people ON id = person_id
WHERE external_id IS NOT NULL ORDER BY external_id, created_at, id;

ALTER TABLE "outside_identities" ADD CONSTRAINT "outside_identities_person_id_fkey" FOREIGN KEY ("person_id") REFERENCES "people"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "scim_users" DROP COLUMN "external_id";

-- Directories look people up by the filter `externalId eq`.
CREATE INDEX scim_users_external_id_idx ON scim_users ((sent #>> '{externalId}'));
ANALYZE scim_users;
