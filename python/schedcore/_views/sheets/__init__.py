"""A plan as a text table or a workbook."""
