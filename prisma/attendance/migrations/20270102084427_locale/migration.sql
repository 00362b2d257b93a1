-- AlterTable
ALTER TABLE "people" ADD COLUMN     "locale" TEXT;

-- AlterTable
ALTER TABLE "directory_cursor" ADD COLUMN     "locale" TEXT;

-- CreateIndex
CREATE INDEX "people_email_idx" ON "people"("email");
