-- AlterTable
ALTER TABLE "periods" ADD COLUMN     "arithmetic" INTEGER;
