-- CreateTable
CREATE TABLE "known_services" (
    "name" TEXT NOT NULL,

    CONSTRAINT "known_services_pkey" PRIMARY KEY ("name")
);
