-- CreateTable
CREATE TABLE "punch_imports" (
    "id" UUID NOT NULL,
    "file_name" TEXT,
    "imported_by" UUID,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3),
    "duplicates" INTEGER,
    "refused" INTEGER,
    "withdrawn_at" TIMESTAMPTZ(3),
    "withdrawn_by" UUID,
    "withdrawal_reason" TEXT,

    CONSTRAINT "punch_imports_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "punch_import_parts" (
    "import_id" UUID NOT NULL,
    "person_id" UUID NOT NULL,
    "first_seq" INTEGER NOT NULL,
    "last_seq" INTEGER NOT NULL,
    "from_date" DATE NOT NULL,
    "to_date" DATE NOT NULL,
    "withdrawn" INTEGER,
    "notes" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "punch_import_parts_pkey" PRIMARY KEY ("import_id","person_id")
);

-- CreateIndex
CREATE INDEX "punch_imports_started_at_id_idx" ON "punch_imports"("started_at", "id");

-- AddForeignKey
ALTER TABLE "punch_import_parts" ADD CONSTRAINT "punch_import_parts_import_id_fkey" FOREIGN KEY ("import_id") REFERENCES "punch_imports"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Earlier imports left only their facts. Each gave a person's punches one recorded_at, and took
-- people in order of id. So another import begins where the id does not rise, the site changes or
-- ten seconds pass.
WITH "runs" AS (
    SELECT f."person_id", f."actor_id", f."recorded_at", min(f."seq") AS "first_seq",
        max(f."seq") AS "last_seq", min(i."date") AS "from_date", max(i."date") AS "to_date",
        min(f."site") FILTER (WHERE f."kind" = 'in') AS "site"
    FROM "facts" f JOIN "intervals" i ON i."id" = f."subject_id"
    WHERE f."source" = 'import'
    GROUP BY f."person_id", f."actor_id", f."recorded_at"
), "marked" AS (
    SELECT *, "person_id" <= lag("person_id") OVER "earlier" OR "site" <> lag("site") OVER "earlier"
        OR "recorded_at" > lag("recorded_at") OVER "earlier" + interval '10 seconds' AS "begins"
    FROM "runs" WINDOW "earlier" AS (PARTITION BY "actor_id" ORDER BY "recorded_at", "person_id")
), "numbered" AS MATERIALIZED (
    SELECT *, md5(concat("actor_id", '/', count(*) FILTER (WHERE "begins") OVER (
        PARTITION BY "actor_id" ORDER BY "recorded_at", "person_id"))) AS "import"
    FROM "marked"
), "found" AS MATERIALIZED (
    SELECT gen_random_uuid() AS "id", "import", "actor_id", min("recorded_at") AS "started_at",
        max("recorded_at") AS "finished_at"
    FROM "numbered" GROUP BY "import", "actor_id"
), "listed" AS (
    INSERT INTO "punch_imports" ("id", "imported_by", "started_at", "finished_at")
    SELECT "id", "actor_id", "started_at", "finished_at" FROM "found"
)
INSERT INTO "punch_import_parts" ("import_id", "person_id", "first_seq", "last_seq", "from_date", "to_date")
SELECT "found"."id", "person_id", "first_seq", "last_seq", "from_date", "to_date"
FROM "numbered" JOIN "found" USING ("import");
