-- AlterTable
ALTER TABLE "schedule_assignments" ADD COLUMN     "from_file" BOOLEAN NOT NULL DEFAULT false;
