"""From an instance to sheets, and from sheets to text files or a workbook."""
