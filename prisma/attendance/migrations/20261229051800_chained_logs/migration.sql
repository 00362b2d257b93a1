-- AlterTable
ALTER TABLE "seals" ADD COLUMN     "log_ends" TEXT;

-- CreateTable
CREATE TABLE "log_links" (
    "log" TEXT NOT NULL,
    "position" BIGINT NOT NULL,
    "mac" TEXT NOT NULL,
    "seq" BIGINT,
    "hash" TEXT,

    CONSTRAINT "log_links_pkey" PRIMARY KEY ("log","position")
);

-- CreateTable
CREATE TABLE "log_heads" (
    "log" TEXT NOT NULL,
    "start_seq" BIGINT NOT NULL,
    "start_hash" TEXT NOT NULL,
    "seq" BIGINT NOT NULL,
    "hash" TEXT NOT NULL,
    "signature" TEXT NOT NULL,

    CONSTRAINT "log_heads_pkey" PRIMARY KEY ("log")
);

-- CreateTable
CREATE TABLE "row_history" (
    "position" BIGSERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "table_name" TEXT NOT NULL,
    "row_hash" TEXT NOT NULL,
    "key" JSONB,
    "before" TEXT,
    "after" TEXT,

    CONSTRAINT "row_history_pkey" PRIMARY KEY ("position")
);

-- CreateTable
CREATE TABLE "captured_changes" (
    "transaction" BIGINT NOT NULL,
    "position" BIGSERIAL NOT NULL,
    "table_name" TEXT NOT NULL,
    "before" JSONB,
    "after" JSONB,

    CONSTRAINT "captured_changes_pkey" PRIMARY KEY ("transaction","position")
);

-- CreateTable
CREATE TABLE "seal_recipients" (
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "daily" BOOLEAN NOT NULL,

    CONSTRAINT "seal_recipients_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "log_links_log_seq_position_idx" ON "log_links"("log", "seq", "position");

-- CreateIndex
CREATE INDEX "row_history_row_hash_position_idx" ON "row_history"("row_hash", "position");

-- CreateIndex
CREATE UNIQUE INDEX "seal_recipients_email_key" ON "seal_recipients"("email");

-- Who approved and locked a month stays as they were named then.
ALTER TABLE "periods" ADD COLUMN "approved_by_name" TEXT, ADD COLUMN "locked_by_name" TEXT;
UPDATE "periods" SET
    "approved_by_name" = (SELECT "name" FROM "people" WHERE "id" = "approved_by"),
    "locked_by_name" = (SELECT "name" FROM "people" WHERE "id" = "locked_by");

-- The first value of a key is the person, site or schedule that the row belongs to.
CREATE INDEX "row_history_owner" ON "row_history" (("key" ->> 0));

-- The service signs what this captures before it commits. A change made with other SQL is not
-- captured, and so differs from the row's history.
CREATE FUNCTION "capture_change"() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    "old_row" jsonb := to_jsonb(OLD);
    "new_row" jsonb := to_jsonb(NEW);
BEGIN
    IF current_setting('muster.capture', true) = 'on' THEN
        IF "old_row" IS DISTINCT FROM "new_row" THEN
            INSERT INTO "captured_changes" ("transaction", "table_name", "before", "after")
            VALUES (txid_current(), TG_TABLE_NAME, "old_row", "new_row");
        END IF;
    ELSIF current_setting('application_name') IN ('muster', 'muster bulk') THEN
        RAISE EXCEPTION 'The table % is tracked: change it in a transaction of the service', TG_TABLE_NAME
            USING ERRCODE = 'restrict_violation';
    END IF;
    RETURN NULL;
END $$;

DO $$
DECLARE
    "tracked" text;
BEGIN
    FOREACH "tracked" IN ARRAY ARRAY[
        'sites', 'site_rules', 'holidays', 'periods', 'schedules', 'schedule_versions', 'people',
        'placements', 'schedule_assignments', 'requests', 'accepted_exceptions', 'balance_entries',
        'past_changes', 'frozen_sheets', 'seals', 'seal_recipients', 'punch_imports',
        'punch_import_parts'
    ] LOOP
        EXECUTE format('CREATE TRIGGER "capture_change" AFTER INSERT OR UPDATE OR DELETE ON %I
            FOR EACH ROW EXECUTE FUNCTION "capture_change"()', "tracked");
    END LOOP;
END $$;

-- One position for each person and month in a transaction, however many intervals it changes.
CREATE OR REPLACE FUNCTION "note_past_change"("person" uuid, "first" date, "last" date) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    -- Putting an altered interval back by hand must not alter this table too.
    IF current_setting('muster.capture', true) IS DISTINCT FROM 'on'
        AND current_setting('application_name') NOT IN ('muster', 'muster bulk') THEN
        RETURN;
    END IF;
    INSERT INTO "past_changes" ("person_id", "month")
    SELECT "person", to_char("start", 'YYYY-MM')
    FROM generate_series(
        date_trunc('month', ("first" - 2)::timestamp), ("last" + 10)::timestamp, '1 month') AS "start"
    ON CONFLICT ("person_id", "month") DO UPDATE SET "position" = EXCLUDED."position"
    WHERE "past_changes".xmin <> pg_current_xact_id()::xid;
END $$;

-- Planning a reminder changes no figure.
DROP TRIGGER "intervals_past_change" ON "intervals";
CREATE TRIGGER "intervals_past_change"
    AFTER INSERT OR UPDATE OF "site", "date", "in_at", "out_at", "abandon_at", "state", "breaks"
    ON "intervals" FOR EACH ROW
    WHEN (NEW."corrected" OR NEW."attested" OR NEW."imported")
    EXECUTE FUNCTION "note_changed_interval"();
