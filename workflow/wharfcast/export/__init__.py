"""Each facility's maintenance plan, as a workbook that its engineer edits and signs."""
