"""The report and the workbook, made from the result tables alone."""
