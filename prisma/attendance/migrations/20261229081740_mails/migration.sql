-- DropIndex
DROP INDEX "outbox_due_at_idx";

-- CreateTable
CREATE TABLE "mails" (
    "id" UUID NOT NULL,
    "state" TEXT NOT NULL DEFAULT 'waiting',
    "priority" INTEGER NOT NULL,
    "recipient" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "person_id" UUID,
    "payload" TEXT,
    "queued_at" TIMESTAMPTZ(3) NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "leased_until" TIMESTAMPTZ(3),
    "expires_at" TIMESTAMPTZ(3),
    "counted_at" TIMESTAMPTZ(3),
    "ended_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "failing_since" TIMESTAMPTZ(3),
    "fault" TEXT,
    "reply" TEXT,

    CONSTRAINT "mails_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "mail_lanes" (
    "name" TEXT NOT NULL,
    "holder" UUID,
    "held_until" TIMESTAMPTZ(3),
    "paused_until" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "failing_since" TIMESTAMPTZ(3),
    "failed_at" TIMESTAMPTZ(3),
    "fault" TEXT,
    "reply" TEXT,

    CONSTRAINT "mail_lanes_pkey" PRIMARY KEY ("name")
);

-- CreateIndex
CREATE INDEX "mails_state_priority_due_at_idx" ON "mails"("state", "priority", "due_at");

-- CreateIndex
CREATE INDEX "mails_counted_at_idx" ON "mails"("counted_at");

-- CreateIndex
CREATE INDEX "mails_person_id_idx" ON "mails"("person_id");

-- CreateIndex
CREATE INDEX "outbox_kind_due_at_idx" ON "outbox"("kind", "due_at");
