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

-- CreateIndex
CREATE INDEX "log_links_log_seq_position_idx" ON "log_links"("log", "seq", "position");
