-- AlterTable
ALTER TABLE "mailed_codes" ADD COLUMN     "sealed_code" TEXT;
