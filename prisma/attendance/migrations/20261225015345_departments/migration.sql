-- CreateIndex
CREATE INDEX "people_department_idx" ON "people"("department");
