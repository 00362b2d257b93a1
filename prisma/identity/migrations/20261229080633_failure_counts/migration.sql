-- CreateTable
CREATE TABLE "failure_counts" (
    "key" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "count" DOUBLE PRECISION NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "failure_counts_pkey" PRIMARY KEY ("key","source")
);
