-- AlterTable
ALTER TABLE "people" ADD COLUMN     "locale" TEXT;
