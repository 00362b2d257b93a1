-- AlterTable
ALTER TABLE "registrations" ADD COLUMN     "language" TEXT,
ADD COLUMN     "locale" TEXT;
