-- CreateTable
CREATE TABLE "secret_uses" (
    "client_id" TEXT NOT NULL,
    "secret_hash" TEXT NOT NULL,
    "last_used_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "secret_uses_pkey" PRIMARY KEY ("client_id","secret_hash")
);
