-- DropIndex
DROP INDEX "people_employee_number_key";

-- CreateTable
CREATE TABLE "event_backlog" (
    "place" BIGSERIAL NOT NULL,
    "id" UUID NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "type" TEXT NOT NULL,
    "detail" JSONB NOT NULL,

    CONSTRAINT "event_backlog_pkey" PRIMARY KEY ("place")
);

CREATE INDEX "event_backlog_person_idx" ON "event_backlog" ((coalesce(detail->'person'->>'id', detail->>'sub')));

-- PostgreSQL takes a column with a full unique index for a key. To change one locks the row against
-- every foreign key's check, and so against a new session.
CREATE UNIQUE INDEX "people_employee_number_key" ON "people"("employee_number") WHERE "employee_number" IS NOT NULL;

-- A plan that was made while the table was small would read all of it under the lock.
ALTER FUNCTION number_event() SET enable_seqscan = off;
